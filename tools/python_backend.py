"""The build backend (PEP 517): it runs the Autotools build in a copy of the source, and packs what
`make python-package` gathers. It needs nothing from PyPI."""

import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = """LICENSE Makefile.am NEWS NOTICE README.md configure.ac pyproject.toml quickstart
    doc include m4 src tests tools"""
# A released archive has these, and so needs no Autoconf.
MADE_BY_AUTOCONF = "Makefile.in aclocal.m4 build-aux config.h.in configure"
BUILT = shutil.ignore_patterns(
    "*.o", "*.so", "*.lo", "*.la", "*.[sdcz].c", ".deps", ".libs", "__pycache__"
)
MAKE = "gmake" if shutil.which("gmake") else "make"
PACKAGE = ROOT / "src/fronts/python/blatrs"
TAG = "cp311-abi3-" + re.sub(r"[-.]", "_", sysconfig.get_platform())


def version() -> str:
    header = (ROOT / "include/blatrs.h").read_text()
    return str(re.findall(r'BLATRS_VERSION_STRING "(.*)"', header)[0])


def metadata() -> str:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    fields = [
        "Metadata-Version: 2.2",
        f"Name: {project['name']}",
        f"Version: {version()}",
        f"Summary: {project['description']}",
        f"License: {project['license']['text']}",
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {dependency}" for dependency in project["dependencies"]),
        "Description-Content-Type: text/markdown",
    ]
    return "\n".join([*fields, "", Path(ROOT, project["readme"]).read_text(encoding="utf-8")])


def require(what: str, package: str, *programs: str) -> None:
    if not any(map(shutil.which, programs)):
        sys.exit(f"blatrs needs {what}. Install the package {package}, and try again.")


def run(directory: Path, *command: str) -> None:
    """configure's own errors name the package that is missing, as for BLIS."""
    if subprocess.run(command, cwd=directory, check=False).returncode != 0:
        sys.exit(f"blatrs could not be built: {command[0]} failed, for the reason above.")


def configured_copy(directory: Path) -> Path:
    compiler = shlex.split(os.environ.get("CC", ""))[:1]
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        sys.exit("blatrs needs Python's stable ABI, which a free-threaded one lacks. Use another.")
    require("a C compiler", "gcc", *(compiler or ("gcc", "cc", "clang")))
    require("GNU make", "make", "gmake", "make")
    is_release = (ROOT / "configure").exists() and not (ROOT / ".git").exists()
    for name in SOURCES.split() + (MADE_BY_AUTOCONF.split() if is_release else []):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, directory / name, ignore=BUILT)
        else:
            shutil.copy2(ROOT / name, directory)
    if is_release:  # in this order, so that make does not take them for stale
        for name in "aclocal.m4", "config.h.in", "configure", "Makefile.in":
            (directory / name).touch()
    else:
        require("Autoconf", "autoconf", "autoreconf")
        require("Automake", "automake", "automake")
        require("Libtool", "libtool", "libtoolize", "glibtoolize")
        run(directory, "autoreconf", "-fi")
    settings = [f"PYTHON={sys.executable}", f"CFLAGS={os.environ.get('CFLAGS', '-O2')}"]
    more = shlex.split(os.environ.get("BLATRS_CONFIGURE_FLAGS", ""))
    options = ["--without-mpi", "--disable-static", "--disable-dependency-tracking"]
    run(directory, "./configure", *options, *settings, *more)
    return directory


def record_of(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(data)}\n"


def information() -> dict[str, bytes]:
    """The files that describe the package, but for their RECORD."""
    wheel = f"Wheel-Version: 1.0\nGenerator: blatrs\nRoot-Is-Purelib: false\nTag: {TAG}\n"
    files = {name: (ROOT / name).read_bytes() for name in ("LICENSE", "NOTICE")}
    files |= {"METADATA": metadata().encode(), "WHEEL": wheel.encode()}
    return {f"blatrs-{version()}.dist-info/{name}": data for name, data in files.items()}


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: object = None
) -> str:
    """Without this, pip would build everything while it says that it is preparing metadata."""
    for name, data in information().items():
        path = Path(metadata_directory, name)
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(data)
    return path.parent.name


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def built_package() -> dict[str, bytes]:
    """pip shows that it is alive for each line that make prints."""
    jobs = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with tempfile.TemporaryDirectory() as scratch:
        build = configured_copy(Path(scratch))
        run(build, MAKE, f"-j{jobs or 1}", "python-package")
        return {path.name: path.read_bytes() for path in sorted(build.glob("python/blatrs/*"))}


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    files = {f"blatrs/{name}": data for name, data in built_package().items()}
    return pack_wheel(wheel_directory, files)


def build_editable(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    """The compiled files go beside the Python sources. Install again after a change to the C."""
    for name, data in built_package().items():
        if name.endswith(".so"):
            (PACKAGE / name).unlink(missing_ok=True)  # a running process may have it mapped
            (PACKAGE / name).write_bytes(data)
    return pack_wheel(wheel_directory, {"blatrs.pth": f"{PACKAGE.parent}\n".encode()})


def pack_wheel(wheel_directory: str, contents: dict[str, bytes]) -> str:
    files, listing = contents | information(), f"blatrs-{version()}.dist-info/RECORD"
    record = "".join(record_of(*file) for file in files.items()) + f"{listing},,\n"
    files[listing] = record.encode()
    name = f"blatrs-{version()}-{TAG}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as archive:
        for path, data in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if path.endswith(".so") else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """It is the archive of `make dist`, with the package's metadata."""
    stem = f"blatrs-{version()}"
    with tempfile.TemporaryDirectory() as scratch:
        build = configured_copy(Path(scratch))
        run(build, MAKE, "distdir")
        (build / stem / "PKG-INFO").write_text(metadata(), encoding="utf-8")
        with tarfile.open(Path(sdist_directory, f"{stem}.tar.gz"), "w:gz") as archive:
            archive.add(build / stem, stem)
    return f"{stem}.tar.gz"
