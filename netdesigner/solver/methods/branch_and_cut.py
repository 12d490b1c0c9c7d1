"""The default method: outer approximation and Benders cuts inside one search tree."""

from netdesigner.solver.bounds.dreyfus_wagner import bound_by_subsets
from netdesigner.solver.bounds.first_order import tighten
from netdesigner.solver.methods.search import Search
from netdesigner.solver.mip.formulation import outer_formulation
from netdesigner.solver.preparation import Prepared


def run(prepared: Prepared) -> None:
    bound_by_subsets(prepared)
    Search(tighten(outer_formulation(prepared), prepared), prepared, root_only=False).run()
