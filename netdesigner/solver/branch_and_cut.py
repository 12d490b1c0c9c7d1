"""The default method: outer approximation and Benders cuts inside one search tree."""

from netdesigner.solver.first_order import tighten
from netdesigner.solver.formulation import outer_formulation
from netdesigner.solver.preparation import Prepared
from netdesigner.solver.search import Search
from netdesigner.solver.subsets import bound_by_subsets


def run(prepared: Prepared) -> None:
    bound_by_subsets(prepared)
    Search(tighten(outer_formulation(prepared), prepared), prepared, root_only=False).run()
