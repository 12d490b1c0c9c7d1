"""Short views of an import, for tests to compare."""


def warned(found, words):
    return any(words in remark.text for remark in found.warnings)


def demands(found):
    return {node.id: round(node.demand, 9) for node in found.network.nodes if node.demand}


def ends(found):
    return [(link.start, link.end) for link in found.network.links]


def total_length(found):
    return sum(link.length for link in found.network.links)
