"""What is promised about the project as a whole: its boundaries, its public names and its manual."""

import ast
import importlib
import re
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter

import echolattice
import engine
from tests.reference import ROOT

#: Documented by os and by IPython.
PUBLIC = {"_exit", "_repr_mimebundle_"}


def test_the_engine_knows_nothing_of_the_dashboard():
    imported = set()
    for path in (ROOT / "engine").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported |= {
                    (getattr(node, "module", None) or alias.name).split(".")[0] for alias in node.names
                }
    assert "numpy" in imported
    assert not imported & {"panel", "bokeh", "param", "explorer"}


def test_importing_the_engine_loads_no_heavy_library():
    code = "import sys, echolattice; print([*{'scipy', 'lasio', 'segyio', 'panel'} & {*sys.modules}])"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "[]"


def test_the_package_has_every_name_of_the_engine():
    assert [n for n in engine.__all__ if getattr(echolattice, n, None) is not getattr(engine, n)] == []
    assert {*echolattice.__all__} - {"Explorer", "plot"} == {*engine.__all__}


def test_the_manual_has_every_public_name_and_its_python_runs(capsys):
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in engine.__all__ if f"`{name}" not in manual] == []
    exec(re.search(r"```python\n(.*?)```", manual, re.S)[1], {})
    assert capsys.readouterr().out


def test_no_link_in_the_manual_is_broken():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
        assert [target for target in targets if not (page.parent / target).exists()] == [], page.name


def _imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_each_subpackage_of_the_engine_is_entered_by_its_door_alone():
    trespasses = []
    for path in [*(ROOT / "engine").rglob("*.py"), *(ROOT / "explorer").rglob("*.py")]:
        for name in _imports(path):
            top, *rest = name.split(".")
            if top == "engine" and len(rest) > 1 and path.parent != ROOT / top / rest[0]:
                door = importlib.import_module(f"engine.{rest[0]}").__all__
                if len(rest) > 2 or rest[1] not in door:
                    trespasses.append(f"{path.relative_to(ROOT)}: {name}")
    assert trespasses == []


def test_no_import_of_the_explorer_runs_in_a_circle():
    """Among its subpackages, and among the modules of each; imports inside functions count too."""
    paths = {
        ".".join(p.relative_to(ROOT).with_suffix("").parts): p for p in (ROOT / "explorer").rglob("*.py")
    }
    paths = {name.removesuffix(".__init__"): path for name, path in paths.items()}
    del paths["explorer"]  # it imports on demand, for `notebook`

    def module(name):
        return name if name in paths or not name else module(name.rpartition(".")[0])

    modules = {name: {module(used) for used in _imports(path)} - {"", name} for name, path in paths.items()}
    packages = defaultdict(set)
    for name, used in modules.items():
        packages[name.split(".")[1]] |= {other.split(".")[1] for other in used} - {name.split(".")[1]}
    for graph in (modules, packages):
        assert len([*TopologicalSorter(graph).static_order()]) >= len(graph) > 10


def test_the_explorer_reads_no_private_attribute_of_another_object():
    found = []
    for path in (ROOT / "explorer").rglob("*.py"):
        nodes = [*ast.walk(ast.parse(path.read_text("utf-8")))]
        private = [n for n in nodes if isinstance(n, ast.Attribute) and re.match("_[a-z]", n.attr)]
        own = {n.attr for n in private if getattr(n.value, "id", "") == "self"} | PUBLIC
        found += [f"{path.name}: {ast.unparse(n)}" for n in private if n.attr not in own]
    assert found == []
