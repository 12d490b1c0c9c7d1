"""The default method: outer approximation and Benders cuts inside one search tree."""

from netdesigner.solver.first_order import tighten
from netdesigner.solver.formulation import outer_formulation
from netdesigner.solver.preparation import Prepared
from netdesigner.solver.search import Search


def run(prepared: Prepared) -> None:
    Search(tighten(outer_formulation(prepared), prepared), prepared, root_only=False).run()
