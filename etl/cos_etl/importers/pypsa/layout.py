"""What each bus of a network stands for, and what is attached to it."""

import re
from collections import defaultdict
from dataclasses import dataclass

from cos_etl.importers.pypsa.conversions import Conversion
from cos_etl.importers.pypsa.file import Component, PypsaFile
from cos_etl.importers.pypsa.work import Work

ELECTRIC = re.compile(r"|ac|dc|elec(tricity)?|power|(low|medium|high) voltage", re.IGNORECASE)
HEAT = re.compile(r"heat|w[aä]e?rme|\bdh\b", re.IGNORECASE)
AIR = re.compile(r"co2|.*atmosphere", re.IGNORECASE)
ONE_PORT = ("loads", "generators", "storage_units", "stores")


@dataclass(frozen=True)
class LinkedStore:
    """A store on a bus of its own. One link that runs both ways is its charger and its discharger."""

    store: Component
    host: str
    charger: Conversion
    discharger: Conversion


class Layout:
    """A bus that is none of `electric`, `heat` and `air` may be a fuel's."""

    def __init__(self, network: PypsaFile, work: Work) -> None:
        self.carriers = {bus.name: bus.get("carrier", "") for bus in network.components("buses")}
        self._attached: dict[tuple[str, str], list[Component]] = defaultdict(list)
        for each in (each for kind in ONE_PORT for each in network.components(kind)):
            self._attached[each.kind, each.get("bus")].append(each)
        for each in (each for (_, bus), own in self._attached.items() if bus not in self.carriers for each in own):
            work.drop("components on a bus that the network lacks", each)
        self.passive = [*network.components("lines"), *network.components("transformers")]
        conversions = [
            Conversion.of(each, work) for kind in ("links", "processes") for each in network.components(kind)
        ]
        self.linked_stores = self._linked_stores(conversions)
        store_buses = {each.store.get("bus") for each in self.linked_stores}
        self.conversions = [each for each in conversions if not each.buses & store_buses]
        self.others = {bus: carrier for bus, carrier in self.carriers.items() if bus not in store_buses}
        self.electric, self.heat, self.air = (
            {bus: None for bus, carrier in self.others.items() if matches(carrier)}
            for matches in (ELECTRIC.fullmatch, HEAT.search, AIR.fullmatch)
        )
        for bus in (*self.electric, *self.heat, *self.air):
            self.others.pop(bus, None)

    def at(self, bus: str, kind: str) -> list[Component]:
        return self._attached.get((kind, bus), [])

    def is_branch(self, link: Conversion) -> bool:
        ends = {link.component.get("bus0"), link.component.get("bus1")}
        return link.component.kind == "links" and link.buses <= ends <= self.electric.keys()

    def _linked_stores(self, conversions: list[Conversion]) -> list[LinkedStore]:
        touching = defaultdict(list)
        for each in conversions:
            for bus in each.buses:
                touching[bus].append(each)
        wired = {each.get(end) for each in self.passive for end in ("bus0", "bus1")}
        found: dict[str, LinkedStore] = {}
        for bus in self.carriers:
            stores, links = self.at(bus, "stores"), touching[bus]
            hosts = {other for each in links for other in each.buses} - {bus}
            is_alone = bus not in wired and not any(self.at(bus, kind) for kind in ONE_PORT[:-1])
            if len(stores) != 1 or len(hosts) != 1 or not is_alone or not all(each.takes for each in links):
                continue
            (host,) = hosts
            chargers = [each for each in links if bus in each.gives or each.low.min() < 0]
            dischargers = [each for each in links if bus in each.takes or each.low.min() < 0]
            serves = ELECTRIC.fullmatch(carrier := self.carriers.get(host, "?")) or HEAT.search(carrier)
            if len(chargers) == len(dischargers) == 1 and serves and host not in found:
                found[bus] = LinkedStore(stores[0], host, *chargers, *dischargers)
        return list(found.values())
