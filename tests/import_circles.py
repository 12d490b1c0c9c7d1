"""An import-linter contract: no module imports itself, through however many others.

The built-in contract for circles compares whole packages, which is too strict for those that are
one family, such as the solver's masters and cuts.
"""

import networkx as nx
from importlinter import Contract, ContractCheck, fields, output


class NoCircles(Contract):
    """Each of `loaders` counts as importing the modules beside it, which it loads by name."""

    loaders = fields.SetField(subfield=fields.StringField())

    def check(self, graph, verbose):
        imports = nx.DiGraph(
            (module, imported)
            for module in graph.modules
            for imported in graph.find_modules_directly_imported_by(module)
        )
        for loader in self.loaders:
            beside = graph.find_children(loader) or graph.find_children(loader.rpartition(".")[0])
            imports.add_edges_from((loader, module) for module in beside - {f"{loader}.__main__"})
        circles = [sorted(c) for c in nx.strongly_connected_components(imports) if len(c) > 1]
        return ContractCheck(kept=not circles, metadata={"circles": circles})

    def render_broken_contract(self, check):
        for circle in check.metadata["circles"]:
            output.print_error(f"These import each other: {', '.join(circle)}")
