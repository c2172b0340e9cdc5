"""One page of a shop in Brindille, Broke, Ebi and LayoutProcessor, beside each one's reference and MiniJinja."""

import html
import json
import shutil
import subprocess
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.template import Context, Engine
from reporting import report, report_ratio
from timing import TURN_SECONDS, Timed, in_turns, let_files_settle, time_calls, time_in_rust

HERE = Path(__file__).parent
NAMES = {"brindille": "Brindille", "broke": "Broke", "ebi": "Ebi", "layout": "LayoutProcessor"}
REPOSITORIES = {
    "kd2fw": "kd2org/kd2fw",
    "ebi": "vanilla/ebi",
    "expression-language": "vanilla/expression-language",
    "layout-processor": "RogerBaklund/LayoutProcessor",
}
# For each reference in PHP, the options that name its checkouts.
CHECKOUTS = {"brindille": ["kd2fw"], "ebi": ["ebi", "expression-language"], "layout": ["layout-processor"]}
NOTE = 'Made by hand from oak & ash, and oiled twice. The "long" one fits a boat\u2019s locker; ask us for other sizes.'


def shop_data() -> dict[str, Any]:
    products = [
        {
            "url": f"/products/{number}?from=list&page=1",
            "name": f"Oar number {number}",
            "kind": ["rowing", "sailing", "fishing"][number % 3],
            "note": NOTE[: 50 + number % 55].strip(),
            "maker": {"name": f"Yard {number % 7}", "town": "Tromsø"},
            "stock": number % 9,
            "tags": ["wood", "hand-made", "local", "new"][: 2 + number % 3],
            "price": 100 + number,
        }
        for number in range(100)
    ]
    return {
        "title": "Oars & paddles",
        "site": {"name": "Island Stores", "street": "2 North Quay"},
        "user": {"name": "Visitor <12>", "is_member": True},
        "menu": [{"url": f"/part/{n}", "label": f"Part {n}", "is_current": n == 2} for n in range(12)],
        "products": products,
    }


def django_reference(folder: Path) -> Callable[[], Timed]:
    if not settings.configured:
        settings.configure(USE_I18N=False)
    engine, data = Engine(dirs=[str(folder)]), shop_data()
    return partial(time_calls, lambda: engine.get_template("index.html").render(Context(data, use_l10n=False)))


def time_php(language: str, folder: Path, checkouts: list[Path]) -> Timed:
    options = ["-d", "opcache.enable_cli=1", "-d", "opcache.file_update_protection=0"]
    arguments = [HERE / "references.php", language, folder, TURN_SECONDS, *checkouts]
    return Timed(**json.loads(subprocess.check_output(["php", *options, *map(str, arguments)])))


def content(page: str) -> str:
    """The languages trim whitespace and spell entities in their own ways."""
    return "".join(html.unescape(page).split())


def run(scratch: Path, checkouts: Mapping[str, Path | None]) -> None:
    shop = scratch / "shop"
    shutil.copytree(HERE / "shop", shop, dirs_exist_ok=True)
    for folder in shop.iterdir():
        (folder / "context.json").write_text(json.dumps(shop_data()))
    let_files_settle()
    for language, name in NAMES.items():
        folder = shop / language
        rivals: dict[str, Callable[[], Timed]] = {
            "ours": partial(time_in_rust, language, folder),
            # Broke's page keeps to what Jinja has too.
            "MiniJinja": partial(time_in_rust, "jinja", shop / "broke"),
        }
        options = CHECKOUTS.get(language, [])
        given = [path.resolve() for option in options if (path := checkouts[option])]
        if language == "broke":
            rivals["reference"] = django_reference(folder)
        elif len(given) == len(options):
            rivals["reference"] = partial(time_php, language, folder, given)
        results = in_turns(rivals)
        ours, jinja = results["ours"], results["MiniJinja"]
        what = f"{name}, {len(ours.output) // 1000} KB"
        if reference := results.get("reference"):
            assert ours.output == reference.output, f"{name}: the output differs from the reference's"
            report_ratio(f"{what}: to the reference", ours.seconds, reference.seconds, 10)
        else:
            report(f"{what}: to the reference", "not run: give " + " and ".join(f"--{option}" for option in options))
        assert content(ours.output) == content(jinja.output), f"{name}: the page differs from MiniJinja's"
        report_ratio(f"{what}: to MiniJinja", ours.seconds, jinja.seconds, None)
