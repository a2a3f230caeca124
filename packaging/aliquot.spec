# PyInstaller's recipe for the folder dist/Aliquot. Run it with: python packaging/start.py app
# PyInstaller itself supplies Analysis, PYZ, EXE, COLLECT, SPECPATH, DISTPATH and workpath.
import shutil
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

sys.path.insert(0, SPECPATH)
import bundle
import licences

HERE = Path(SPECPATH)
icon = str(bundle.write_icon(Path(workpath) / "aliquot.ico")) if sys.platform == "win32" else None

analysis = Analysis(
    [str(HERE / "launcher.py")],
    pathex=[str(bundle.ROOT)],
    # holidays imports a country's module when its calendar is first asked for.
    hiddenimports=[*bundle.modules(), *collect_submodules("holidays"), *collect_submodules("tzdata")],
    datas=[
        *bundle.data_files(),
        *collect_data_files("holidays"),
        *collect_data_files("tzdata"),
        *collect_data_files("font_source_sans_pro"),
        # The metadata holds each package's licence text.
        *(entry for package in licences.dependencies() for entry in copy_metadata(package.name)),
    ],
    # Optional imports of other packages. GNU readline is under the GPL.
    excludes=["readline", "tkinter", "pytest", "hypothesis", "mypy", "setuptools", "scipy", "matplotlib"],
)

archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)
    for name, console in (("aliquot", True), ("aliquot-desktop", False))
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="Aliquot", upx=False)

if sys.platform == "linux":
    shutil.copytree(HERE / "linux", Path(DISTPATH) / "Aliquot" / "integration")
