"""What each bus of a network stands for, and what is attached to it."""

import re
from collections import defaultdict
from dataclasses import dataclass

from cos_etl.importers.pypsa.conversions import Conversion
from cos_etl.importers.pypsa.file import Component, PypsaFile
from cos_etl.importers.pypsa.work import Work, varies

ELECTRIC = re.compile(r"|ac|dc|elec(tricity)?|power|(low|medium|high) voltage", re.IGNORECASE)
HEAT = re.compile(r"heat|w[aä]e?rme|\bdh\b", re.IGNORECASE)
AIR = re.compile(r"co2|.*atmosphere", re.IGNORECASE)
HEAT_NAME = re.compile(r"\b(heat(ing)?|(fern)?w(ä|ae)rme)\b", re.IGNORECASE)
# A link with a higher efficiency may be a line.
BEST_PLANT = 0.7
ONE_PORT = ("loads", "generators", "storage_units", "stores")


@dataclass(frozen=True)
class LinkedStore:
    """A store on a bus of its own. One link that runs both ways is its charger and its discharger."""

    store: Component
    host: str
    charger: Conversion
    discharger: Conversion


class Layout:
    """A bus that is none of `electric`, `heat` and `air` may be a fuel's. `guesses` replace buses' carriers."""

    def __init__(self, network: PypsaFile, work: Work, guesses: dict[str, str]) -> None:
        self.carriers = {bus.name: bus.get("carrier", "") for bus in network.components("buses")} | guesses
        self._attached: dict[tuple[str, str], list[Component]] = defaultdict(list)
        for each in (each for kind in ONE_PORT for each in network.components(kind)):
            self._attached[each.kind, each.get("bus")].append(each)
        for each in (each for (_, bus), own in self._attached.items() if bus not in self.carriers for each in own):
            work.drop("components on a bus that the network lacks", each)
        self.passive = [*network.components("lines"), *network.components("transformers")]
        conversions = [
            Conversion.of(each, work) for kind in ("links", "processes") for each in network.components(kind)
        ]
        self._wired = {each.get(end) for each in self.passive for end in ("bus0", "bus1")}
        self._touching: dict[str, list[Conversion]] = defaultdict(list)
        for conversion in conversions:
            for bus in conversion.buses:
                self._touching[bus].append(conversion)
        self.linked_stores = self._linked_stores()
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

    def likely_carriers(self) -> dict[str, str]:
        """PyPSA needs no carriers, so many networks leave their fuel and heat buses at the default."""
        buses = [bus for bus in self.electric if self.carriers[bus] in ("", "AC") and bus not in self._wired]
        buses = [bus for bus in buses if self._touching[bus]]
        fuels = {bus: "fuel" for bus in buses if self._is_fuel(bus)}
        return fuels | {bus: "heat" for bus in buses if self._is_heat(bus)}

    def _is_heat(self, bus: str) -> bool:
        """It feeds no power bus, as a bus named after a heating plant would."""
        fed = (other for link in self._touching[bus] if bus in link.takes or link.low.min() < 0 for other in link.buses)
        return _says_heat(bus) and all(_says_heat(other) or self.at(other, "stores") for other in fed)

    def _is_fuel(self, bus: str) -> bool:
        links, generators = self._touching[bus], self.at(bus, "generators")
        is_source = bool(generators or self.at(bus, "stores")) and not any(map(_is_plant, generators))
        if not is_source or self.at(bus, "loads") or self.at(bus, "storage_units"):
            return False
        only_gives = all(set(link.takes) == {bus} and link.low.min() >= 0 for link in links)
        return only_gives and any(len(link.gives) > 1 or _efficiency(link) <= BEST_PLANT for link in links)

    def _linked_stores(self) -> list[LinkedStore]:
        found: dict[str, LinkedStore] = {}
        for bus in self.carriers:
            stores, links = self.at(bus, "stores"), self._touching[bus]
            hosts = {other for each in links for other in each.buses} - {bus}
            is_alone = bus not in self._wired and not any(self.at(bus, kind) for kind in ONE_PORT[:-1])
            if len(stores) != 1 or len(hosts) != 1 or not is_alone or not all(each.takes for each in links):
                continue
            (host,) = hosts
            chargers = [each for each in links if bus in each.gives or each.low.min() < 0]
            dischargers = [each for each in links if bus in each.takes or each.low.min() < 0]
            serves = ELECTRIC.fullmatch(carrier := self.carriers.get(host, "?")) or HEAT.search(carrier)
            if len(chargers) == len(dischargers) == 1 and serves and host not in found:
                found[bus] = LinkedStore(stores[0], host, *chargers, *dischargers)
        return list(found.values())


def _efficiency(link: Conversion) -> float:
    return float(sum(rate.mean() for rate in link.gives.values()) / sum(rate.mean() for rate in link.takes.values()))


def _says_heat(bus: str) -> bool:
    return bool(HEAT_NAME.search(re.sub(r"(?<=[a-z])(?=[A-Z])|[_\d]", " ", bus)))


def _is_plant(generator: Component) -> bool:
    return bool(generator.get("committable", False)) or varies(generator.series("p_max_pu", 1))
