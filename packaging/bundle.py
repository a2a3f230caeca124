"""What the self-contained application holds beyond the imports that PyInstaller finds for itself."""

import io
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_ICON_SIZES = (16, 24, 32, 48, 64, 128, 256)


def modules() -> list[str]:
    """All of Aliquot's own, since commands and tabs are imported by name when they are first used."""
    files = (file for package in ("pricing", "desktop") for file in sorted((ROOT / package).rglob("*.py")))
    names = (".".join(file.relative_to(ROOT).with_suffix("").parts) for file in files if file.stem != "__main__")
    return [name.removesuffix(".__init__") for name in names]


def data_files() -> list[tuple[str, str]]:
    """Each file with its folder in the application: the resources, and the manual where a wheel has it."""
    return [
        (str(file), (Path(target) / file.parent.relative_to(ROOT / source)).as_posix())
        for source, target in (("resources", "resources"), ("docs", "resources/manual"))
        for file in sorted((ROOT / source).rglob("*"))
        if file.is_file() and file.suffix not in (".py", ".pyc")
    ]


def write_icon(target: Path) -> Path:
    """Draw the SVG icon as the .ico file that Windows wants."""
    from PIL import Image
    from PySide6.QtCore import QBuffer, QSize
    from PySide6.QtGui import QImageReader, QImageWriter

    reader, png = QImageReader(str(ROOT / "resources" / "icons" / "aliquot.svg")), QBuffer()
    reader.setScaledSize(QSize(max(_ICON_SIZES), max(_ICON_SIZES)))
    QImageWriter(png, b"png").write(reader.read())
    Image.open(io.BytesIO(png.data().data())).save(target, sizes=[(size, size) for size in _ICON_SIZES])
    return target
