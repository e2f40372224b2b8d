"""Make the two Danish tables: `python denmark.py FOLDER`, after `pip install rdata`.

FOLDER holds the data of the R package Epi. Debian's r-cran-epi puts it in
/usr/lib/R/site-library/Epi/data.
"""

import sys
from pathlib import Path

FEMALE, FIRST_YEAR, LAST_YEAR = 2, 1974, 2013


def extract(folder: Path, target: Path) -> None:
    import rdata

    alive, deaths, births = (
        rdata.read_rda(folder / f"{name}.rda")[name] for name in ("N.dk", "M.dk", "B.dk")
    )
    women = alive.merge(deaths, how="left", on=["sex", "A", "P"])
    women = women[(women["sex"] == FEMALE) & (women["P"] >= FIRST_YEAR)].sort_values(["P", "A"])
    names = {"P": "year", "A": "age", "N": "alive", "D": "deaths", "Y": "years_lived"}
    women = women[list(names)].rename(columns=names).round().astype("Int64")
    women.to_csv(target / "denmark_females.csv", index=False)
    girls = births.groupby(births["year"].astype(int))["f"].sum().loc[FIRST_YEAR : LAST_YEAR - 1]
    girls.round().astype(int).rename("girls").to_csv(target / "denmark_births.csv")


if __name__ == "__main__":
    extract(Path(sys.argv[1]), Path(__file__).parent)
