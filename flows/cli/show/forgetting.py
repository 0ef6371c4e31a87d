"""What `fxtail forget` took out, or would."""

from flows.cli.compute.forgetting import Forgotten
from flows.cli.show.formats import print_rows
from flows.console import say
from fxtail.errors import counted


def show_forgotten(forgotten: Forgotten) -> None:
    total = counted(sum(forgotten.rows.values()), "row")
    if forgotten.run_id is None:
        print(f"This would retire {total}, of {forgotten.subject}. Nothing is changed.")
    else:
        print(
            f"Run {forgotten.run_id} retired {total}, of {forgotten.subject}. "
            f"`fxtail sql --run {forgotten.run_id - 1}` still shows them."
        )
    print_rows(("view", "rows"), list(forgotten.rows.items()), "table")
    for note in forgotten.notes:
        print(note)
    for failure in forgotten.failures:
        say(f"Failed: {failure}")
