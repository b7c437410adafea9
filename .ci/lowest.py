"""Print pip constraints that hold each dependency in pyproject.toml to the lowest version that it allows."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = [each for extra in project["optional-dependencies"].values() for each in extra]
for requirement in [*project["dependencies"], *extras]:
    name = re.split(r"[^\w.-]", requirement)[0]
    if bound := re.search(r"[>=~]=\s*([\w.]+)", requirement.partition(";")[0]):
        print(f"{name}=={bound[1]}")
    elif name != project["name"]:
        sys.exit(f"pyproject.toml: give {name} a lower bound, as in {name}>=1.2")
