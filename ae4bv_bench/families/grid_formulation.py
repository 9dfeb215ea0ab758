"""Day-ahead unit commitment in three binaries a unit and hour: on, start and stop."""

from collections.abc import Mapping
from itertools import pairwise

from ae4bv_bench.families.grid_data import Profiles, Unit
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip

# Imbalance is allowed at these prices a MWh, so that every day has a solution.
IMBALANCE_COST, RESERVE_SHORTFALL_COST = 10_000.0, 1_000.0

Conditions = list[tuple[int, float]]


def build_day(units: Mapping[str, Unit], day: Profiles, reserve_share: float) -> Mip:
    mip, hours = MipBuilder(f"grid_{day.first_day}"), len(day.demand)
    added = [_UnitRows(mip, "_".join(name.split()), unit, hours) for name, unit in units.items()]
    for t, (demand, least) in enumerate(zip(day.demand, day.must_take, strict=True)):
        at = f"[{t + 1}]"
        supply = [
            (mip.column(f"renewable{at}", least, least + day.curtailable[t]), 1.0),
            (mip.column(f"shortfall{at}", cost=IMBALANCE_COST), 1.0),
            (mip.column(f"surplus{at}", cost=IMBALANCE_COST), -1.0),
        ]
        supply += [term for unit in added for term in unit.output(t)]
        mip.row(f"demand{at}", supply, demand, demand)
        spare = [(mip.column(f"reserve_shortfall{at}", cost=RESERVE_SHORTFALL_COST), 1.0)]
        spare += [(unit.reserve[t], 1.0) for unit in added]
        mip.row(f"reserves{at}", spare, lower=reserve_share * demand)
    return mip.build()


class _UnitRows:
    """Hours count from 1 in names. `above` is the output above the unit's minimum."""

    def __init__(self, mip: MipBuilder, name: str, unit: Unit, hours: int) -> None:
        self._mip, self._name, self._unit, self._hours = mip, name, unit, range(hours)
        self._span = unit.power_output_maximum - unit.power_output_minimum
        idling, cold_start = unit.piecewise_production[0].cost, unit.startup[-1].cost
        self._on = [mip.binary(self._at("on", t), idling) for t in self._hours]
        self._start = [mip.binary(self._at("start", t), cold_start) for t in self._hours]
        self._stop = [mip.binary(self._at("stop", t)) for t in self._hours]
        self._above = [self._add_segments(t) for t in self._hours]
        self.reserve = [mip.column(self._at("reserve", t)) for t in self._hours]
        self._add_initial_state()
        for t in self._hours:
            self._add_switching(t)
            self._add_warm_starts(t)
            self._add_capacity(t)
            self._add_ramps(t)

    def output(self, t: int) -> Conditions:
        return [*self._above[t], (self._on[t], self._unit.power_output_minimum)]

    def _at(self, what: str, t: int) -> str:
        return f"{what}[{self._name},{t + 1}]"

    def _add_segments(self, t: int) -> Conditions:
        above = []
        for k, (width, price) in enumerate(self._unit.segments):
            column = self._mip.column(self._at(f"segment{k}", t), upper=width, cost=price)
            self._mip.row(self._at(f"width{k}", t), [(column, 1), (self._on[t], -width)], upper=0)
            above.append((column, 1.0))
        return above

    def _add_initial_state(self) -> None:
        """These rows come and go with the state, as in PGLib-UC's own model."""
        unit = self._unit
        if unit.unit_on_t0:
            is_too_high = unit.power_output_t0 > unit.ramp_shutdown_limit + 1e-6
            held = max(unit.time_up_minimum - unit.time_up_t0, is_too_high)
        else:
            held = unit.time_down_minimum - unit.time_down_t0
        for t in self._hours:
            if t < held:
                state = float(unit.unit_on_t0)
                self._mip.row(self._at("held", t), [(self._on[t], 1)], state, state)
            elif unit.must_run:
                self._mip.lower[self._on[t]] = 1.0

    def _add_switching(self, t: int) -> None:
        mip, unit, on = self._mip, self._unit, self._on
        change: Conditions = [(on[t], 1), (self._start[t], -1), (self._stop[t], 1)]
        before = 0.0 if t else float(unit.unit_on_t0)
        mip.row(self._at("switch", t), change + [(on[t - 1], -1)] * bool(t), before, before)
        starts = self._start[max(t + 1 - max(unit.time_up_minimum, 1), 0) : t + 1]
        mip.row(self._at("stay_up", t), [*((s, 1) for s in starts), (on[t], -1)], upper=0)
        stops = self._stop[max(t + 1 - max(unit.time_down_minimum, 1), 0) : t + 1]
        mip.row(self._at("stay_down", t), [*((s, 1) for s in stops), (on[t], 1)], upper=1)

    def _add_warm_starts(self, t: int) -> None:
        """A start pays the coldest price, less a rebate if the unit stopped recently enough."""
        mip, unit, rebates = self._mip, self._unit, []
        for k, (kind, colder) in enumerate(pairwise(unit.startup)):
            column = mip.column(self._at(f"warm{k}", t), 0, 1, kind.cost - unit.startup[-1].cost)
            lags = range(kind.lag if k else 1, colder.lag)
            stops = [(self._stop[t - lag], -1.0) for lag in lags if lag <= t]
            stopped_before = not unit.unit_on_t0 and unit.time_down_t0 + t in lags
            mip.row(self._at(f"recent{k}", t), [(column, 1), *stops], upper=float(stopped_before))
            rebates.append((column, 1.0))
        if rebates:
            mip.row(self._at("one_rebate", t), [*rebates, (self._start[t], -1)], upper=0)

    def _add_capacity(self, t: int) -> None:
        unit, most = self._unit, self._unit.power_output_maximum
        used = [*self._above[t], (self.reserve[t], 1.0), (self._on[t], -self._span)]
        starting = [(self._start[t], max(most - unit.ramp_startup_limit, 0))]
        stopping = [(s, max(most - unit.ramp_shutdown_limit, 0)) for s in self._stop[t + 1 : t + 2]]
        if unit.time_up_minimum > 1:  # It cannot do both, so one tighter row serves.
            self._mip.row(self._at("capacity", t), used + starting + stopping, upper=0)
        else:
            self._mip.row(self._at("capacity", t), used + starting, upper=0)
            self._mip.row(self._at("capacity_stop", t), used + stopping, upper=0)

    def _add_ramps(self, t: int) -> None:
        mip, unit = self._mip, self._unit
        initial = max(unit.power_output_t0 - unit.power_output_minimum, 0) * unit.unit_on_t0
        before = 0.0 if t else initial
        rise = self._above[t] + [(column, -1.0) for column, _ in self._above[t - 1] if t]
        if unit.ramp_up_limit < self._span:
            terms = [*rise, (self.reserve[t], 1.0)]
            mip.row(self._at("ramp_up", t), terms, upper=unit.ramp_up_limit + before)
        if unit.ramp_down_limit < self._span:
            mip.row(self._at("ramp_down", t), rise, lower=before - unit.ramp_down_limit)


def unit_after(name: str, unit: Unit, values: Mapping[str, float], hours: int) -> Unit:
    """The unit with the state in which this schedule leaves it after so many hours."""
    name = "_".join(name.split())
    is_on, lasted = unit.unit_on_t0, unit.time_up_t0 if unit.unit_on_t0 else unit.time_down_t0
    for hour in range(1, hours + 1):
        now = values[f"on[{name},{hour}]"] > 0.5
        is_on, lasted = now, lasted + 1 if now == is_on else 1
    above = sum(values[f"segment{k}[{name},{hours}]"] for k in range(len(unit.segments)))
    state = {
        "unit_on_t0": is_on,
        "power_output_t0": round(unit.power_output_minimum + max(above, 0), 6) * is_on,
        "time_up_t0": lasted * is_on,
        "time_down_t0": lasted * (not is_on),
    }
    return unit.model_copy(update=state)
