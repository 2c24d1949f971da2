#!/usr/bin/env python3
"""Prints THIRD-PARTY-NOTICES from the packages that the tool was last restored with."""
import json
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parent.parent
TERMS = {
    "MIT": "Permission" + (ROOT / "LICENSE").read_text().split("Permission", 1)[1],
    "Apache-2.0": Path("/usr/share/common-licenses/Apache-2.0").read_text(),
    "MPL-1.1": Path("/usr/share/common-licenses/MPL-1.1").read_text(),
    "BSD-3-Clause": "Redistribution"
    + Path("/usr/share/common-licenses/BSD").read_text().split("Redistribution", 1)[1]
    .replace("the University", "the copyright holder").replace("REGENTS", "COPYRIGHT HOLDERS"),
}
TERMS["BSD-2-Clause"] = TERMS["BSD-3-Clause"].split("3. Neither")[0] + (
    "\nTHIS" + TERMS["BSD-3-Clause"].split("THIS", 1)[1]
)
# These name their licence only by a link.
LINKED = {"Fastenshtein": "MIT", "K4os.Compression.LZ4": "MIT"}


def carried():
    assets = json.loads((ROOT / "src/Spillover.Cli/obj/project.assets.json").read_text())
    for name, package in assets["targets"]["net10.0"].items():
        if package["type"] == "package" and package.get("runtime"):
            path = assets["libraries"][name]["path"]
            folders = (Path(folder, path) for folder in assets["packageFolders"])
            yield next(folder for folder in folders if folder.exists())


def describe(folder):
    metadata = ElementTree.parse(next(folder.glob("*.nuspec"))).getroot()[0]
    fields = {field.tag.split("}")[-1]: field for field in metadata}
    name, terms = fields["id"].text, fields.get("license")
    holder = fields["copyright" if "copyright" in fields else "authors"].text
    if terms is not None and terms.get("type") == "file":
        return f"{name}\n{holder}\n\n{(folder / terms.text).read_text('utf-8-sig').strip()}", None
    licence = LINKED[name] if terms is None else terms.text
    text = f"{name}\n{holder}\nUnder the licence {licence}, whose terms follow below."
    if licence.startswith("MPL"):
        text += f"\nIt is carried unchanged, and its source is at {fields['projectUrl'].text}."
    return text, licence


entries = [describe(folder) for folder in carried()]
parts = [
    "Spillover's packages carry the following software of others.",
    "The .NET runtime and libraries\nCopyright (c) .NET Foundation and Contributors\n"
    "Under the licence MIT. The notices of its own parts are in THIRD-PARTY-NOTICES.TXT, "
    "in its repository dotnet/runtime.",
    *(text for text, _ in entries),
    *(f"The licence {name}\n\n{TERMS[name]}" for name in sorted({n for _, n in entries if n})),
]
print(f"\n\n{'-' * 80}\n\n".join(part.strip() for part in parts))
