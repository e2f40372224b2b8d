# The same pinned packages that `make` installs, for conda, Binder and Windows.
name: delaypop
channels:
  - conda-forge
dependencies:
  - python=3.11  # Binder ignores a range
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[book,test,lab]
