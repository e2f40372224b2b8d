"""Execute one notebook."""

import multiprocessing
import os
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from ipykernel.kernelapp import IPKernelApp
from jupyter_client import AsyncKernelManager, KernelConnectionInfo, LocalProvisioner
from nbclient import NotebookClient

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def execute(path: Path, figures: str = "png", *, fork: bool = False) -> nbformat.NotebookNode:
    """The notebook with fresh outputs. It runs in an empty folder, as a reader's download would.

    With `fork`, its kernel is a copy of this process, and so has all that this one has imported or
    cached. The process must then have no other thread.
    """
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        # A socket file is private to this user, unlike a port. Windows has none.
        socket = {"transport": "ipc", "ip": f"{folder}/kernel"} if os.name == "posix" else {}
        manager = AsyncKernelManager(kernel_name=KERNEL["name"], **socket)
        if fork:
            manager.provisioner = _Forked(kernel_spec=manager.kernel_spec, parent=manager)
        client = NotebookClient(
            notebook, manager, record_timing=False, shutdown_kernel="immediate", timeout=600
        )
        settings = os.environ | {"DELAYPOP_FIGURES": figures}
        return client.execute(cwd=folder, env=settings, cleanup_kc=True)


class _Forked(LocalProvisioner):
    """It forks when it is made, because a launch comes from inside a running event loop."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._copy = _Copy()

    async def launch_kernel(self, cmd: list[str], **options: Any) -> KernelConnectionInfo:
        self._copy.orders.put((cmd[cmd.index("-f") :], options["cwd"], options["env"]))
        self.process = self._copy  # type: ignore[assignment]
        return self.connection_info


class _Copy:
    """A process that waits to become a kernel, with as much of `Popen` as a provisioner uses."""

    stdin = stdout = stderr = None

    def __init__(self) -> None:
        context = multiprocessing.get_context("fork")
        self.orders = context.SimpleQueue()
        self._process = context.Process(target=self._serve, daemon=True)
        self._process.start()

    def _serve(self) -> None:
        arguments, folder, settings = self.orders.get()
        self._process.daemon = False  # so that a notebook may start processes of its own
        os.chdir(folder)
        os.environ.update(settings)
        IPKernelApp.launch_instance(arguments, parent_handle=os.getppid())

    def poll(self) -> int | None:
        return self._process.exitcode

    wait = poll  # asked only once the process has ended

    def send_signal(self, signal: int) -> None:
        os.kill(self._process.pid, signal)  # type: ignore[arg-type]
