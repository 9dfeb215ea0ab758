"""`auto`: the route that validation chose, for instances inside the history and outside it."""

from dataclasses import dataclass, replace

from ae4bv_bench.errors import InputError
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.proof import Proof
from ae4bv_bench.methods.registry import check_options, make_route, option_names, options_for
from ae4bv_bench.search.guided_run import Search

# It ends with a proof, so it loses nothing however unlike the history an instance is.
LOSSLESS = "knn-start"


@dataclass(frozen=True)
class Auto(Method):
    """Runs the method that did best on the validation instances."""

    name = "auto"

    # The defaults are for a model that could not be validated.
    inside: str = LOSSLESS
    outside: str = LOSSLESS

    def run(self, search: Search) -> None:
        if self.name in (self.inside, self.outside):
            raise InputError("auto cannot choose auto as its route")
        chosen = self._route(search)
        search.route.append(chosen.partition("/")[0])
        make_route(chosen, search.model).run(search)

    def _route(self, search: Search) -> str:
        expectation = (search.model or search.case.model).expectation
        if self.inside == self.outside:
            if self.inside == LOSSLESS and expectation is None:
                search.notes.append(f"The model was not validated, so auto uses {LOSSLESS}.")
            return self.inside
        if not (case := search.case).outside:
            return self.inside
        route, kind = self.outside, "safer route"
        if expectation and route == expectation.outside_route:
            if expectation.covers(case.position.remoteness, case.position.surprises):
                kind = "route that was measured for such instances,"
            else:
                route = LOSSLESS
        search.notes.append(
            f"This instance lies outside what the history covers: {case.outside}. "
            f"Taking the {kind} {route.partition('/')[0]}."
        )
        return route


def with_route_options(model: Model, options: Options) -> tuple[Model, list[str]]:
    """The model with these options on each of `auto`'s routes, and the options that none has."""
    auto = Auto(**model.options.get(Auto.name, {}) | options_for(Auto.name, options))
    start = model.options.get(Proof.name, {}).get("start")
    merged, unused = dict(model.options), options.keys() - set(option_names(Auto.name))
    for route in {auto.inside, auto.outside, start or auto.inside} - {Auto.name}:
        name = route.partition("/")[0]
        check_options(name, taken := options_for(name, options))
        merged[route] = merged.get(route, {}) | taken
        unused -= taken.keys()
    return replace(model, options=merged), sorted(unused)


def everywhere(route: str) -> dict[str, Options]:
    """A route that ends with the original problem is as safe outside the history as inside."""
    return {Auto.name: {"inside": route, "outside": route}}
