from netdesigner.model.network import Network
from netdesigner.model.result import Fault


def structural_faults(network: Network) -> list[Fault]:
    return []
