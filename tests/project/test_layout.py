"""The source keeps its private names private, its names apart, and its losses and rules alike."""

import ast
from collections import defaultdict

from plhsi_engine.study import ESTIMATORS, RULES
from tests.support.problems import ROOT

PATHS = [
    ROOT / "streamlit_app.py",
    *(path for top in ("plhsi_engine", "pages") for path in sorted((ROOT / top).rglob("*.py"))),
]
NODES = {path.relative_to(ROOT): list(ast.walk(ast.parse(path.read_bytes()))) for path in PATHS}

ROLES = {"__init__", "base", "wording", "figures", "controls", "sections"}
OF_THE_LIBRARY = {"_asdict", "_fields", "_make", "_replace", "_exit"}


def nodes(kind):
    return [(path, node) for path in NODES for node in NODES[path] if isinstance(node, kind)]


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in OF_THE_LIBRARY


def defined(path):
    """The names that a module gives to its functions, classes, variables and own attributes."""
    for node in NODES[path]:
        match node:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                yield name
            case ast.Name(id=name, ctx=ast.Store()):
                yield name
            case ast.Attribute(value=ast.Name(id="self" | "cls"), attr=name, ctx=ast.Store()):
                yield name


def shared(pairs):
    places = defaultdict(list)
    for name, path in pairs:
        places[name].append(path.as_posix())
    return {name: paths for name, paths in places.items() if len(paths) > 1}


def test_no_private_name_is_imported():
    names = [
        (path, part)
        for path, node in nodes(ast.Import | ast.ImportFrom)
        for dotted in [getattr(node, "module", None) or "", *(a.name for a in node.names)]
        for part in dotted.split(".")
    ]
    assert len(names) > len(PATHS)
    assert [(path, name) for path, name in names if is_private(name)] == []


def test_a_private_attribute_is_used_only_in_the_module_that_defines_it():
    used = {(path, node.attr) for path, node in nodes(ast.Attribute) if is_private(node.attr)}
    assert used
    assert [(path, name) for path, name in used if name not in defined(path)] == []


def test_no_two_classes_share_a_name():
    assert shared((node.name, path) for path, node in nodes(ast.ClassDef)) == {}


def test_no_two_modules_share_a_name_but_for_roles_pages_and_commands():
    pages = {path.stem for path in NODES if path.parent.as_posix() == "pages"}

    def is_named_after_its_subject(path):
        """A page's script and its view are named after it, and so is a command's file."""
        folder = path.parent.as_posix()
        is_view = folder == "plhsi_engine/views" and path.stem in pages
        return is_view or folder in ("pages", "plhsi_engine/cli")

    free = [path for path in NODES if path.stem not in ROLES]
    assert shared((p.stem, p) for p in free if not is_named_after_its_subject(p)) == {}


def test_nothing_asks_which_loss_or_rule_it_has():
    concrete = {part.__name__ for part in (*ESTIMATORS.values(), *RULES.values())}
    asked = [(path, node.cls) for path, node in nodes(ast.MatchClass)]
    for path, call in nodes(ast.Call):
        if getattr(call.func, "id", None) in ("isinstance", "issubclass"):
            asked.append((path, call.args[1]))
    assert asked
    assert [
        (path, node.lineno)
        for path, classes in asked
        for node in ast.walk(classes)
        if getattr(node, "id", getattr(node, "attr", None)) in concrete
    ] == []
