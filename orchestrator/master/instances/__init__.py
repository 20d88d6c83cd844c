"""Running components behind one interface: FMUs of every kind, and tables."""

from ..description import Description
from ..system import Component
from .base import Instance


def instantiate(component: Component) -> Instance:
    from .co_simulation import CoSimulationInstance
    from .direct import DirectInstance
    from .isolated import IsolatedInstance
    from .table import TableInstance

    model = component.model
    if not isinstance(model, Description):
        return TableInstance(model)
    if component.isolate:
        return IsolatedInstance(component, model)
    if component.direct:
        return DirectInstance(component.name, model)
    if model.interface == "co-simulation":
        return CoSimulationInstance(component.name, model, component.tolerance)
    from .model_exchange import ModelExchangeInstance

    return ModelExchangeInstance(component.name, model, component.tolerance)
