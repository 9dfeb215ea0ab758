"""`auto`: the method that validation chose, unless the history does not cover the instance."""

from dataclasses import dataclass

from ae4bv_bench.errors import InputError
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.methods.search import Search


@dataclass(frozen=True)
class Auto(Method):
    name = "auto"

    # The default is for a model that could not be validated: it assumes least.
    inside: str = "fix-constant"
    # Validation says nothing of uncovered instances, so the default ends with a proof.
    outside: str = "knn-start"

    def run(self, search: Search) -> None:
        case = search.case
        if self.name in (self.inside, self.outside):
            raise InputError("auto cannot choose auto as its route")
        if case.outside:
            search.notes.append(
                f"This instance lies outside what the history covers: {case.outside}. "
                f"Taking the safer route {self.outside}."
            )
        elif case.model.expectation is None:
            search.notes.append(f"The model was not validated, so auto uses {self.inside}.")
        chosen = self.outside if case.outside else self.inside
        search.route.append(chosen)
        make_method(chosen, case.model).run(search)
