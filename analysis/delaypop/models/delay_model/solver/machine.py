"""Make and load machine code with llvmlite, the library that Numba itself compiles with."""

import re
import threading
from functools import cache
from typing import Any

import llvmlite.binding as llvm

LOCK = threading.RLock()  # LLVM's state is not safe for two threads at once


@cache
def processor() -> tuple[str, str, str]:
    """The platform, the processor's name and its instruction sets."""
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _target() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, name, features = processor()
    target = llvm.Target.from_triple(triple)
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, reloc=relocation, jit=True)


def outside_names(source: str) -> set[str]:
    """What LLVM assembly uses and does not define, apart from LLVM's own instructions."""
    declared = re.findall(r"^(?:declare [^@]*|(?=\S+ = external))(@[^( ]+)", source, re.MULTILINE)
    used = {name[1:].strip('"') for name in declared if source.count(name) > 1}
    return {name for name in used if not name.startswith("llvm.")}


def assemble(source: str) -> bytes:
    """Object code for this processor, after a line that names what it needs from outside."""
    library = re.findall(r"llvm\.(pow|exp|log)\.f64", source)  # these become calls too
    needs = " ".join(sorted({*outside_names(source), *library}))
    with LOCK:
        return f"{needs}\n".encode() + _target().emit_object(llvm.parse_assembly(source))


def load(code: bytes, name: str) -> tuple[Any, int]:
    """The address of a function in assembled code, after the owner that keeps it in memory."""
    needs, _, code = code.partition(b"\n")
    with LOCK:
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target())
        # LLVM would link an unknown name to address zero, and the first call would crash Python.
        missing = [need for need in needs.decode().split() if not llvm.address_of_symbol(need)]
        if not missing:
            engine.add_object_file(llvm.ObjectFileRef.from_data(code))
            engine.finalize_object()
            if address := engine.get_function_address(name):
                return engine, address
    raise RuntimeError(f"the compiled code needs {', '.join(missing) or name}, which was not found")
