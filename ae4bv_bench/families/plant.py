"""A batch plant as data: units, states, recipes, events and horizon."""

from pathlib import Path
from typing import Literal, NamedTuple, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from ae4bv_bench._plumbing.settings import Settings, read_yaml, validate
from ae4bv_bench.errors import unknown_name

PAPER_PLANT = Path(__file__).parent / "plants" / "paper.yaml"


class Unit(Settings):
    capacity: PositiveFloat
    time: PositiveFloat


class State(Settings):
    storage: NonNegativeFloat
    initial: NonNegativeFloat = 0
    price: float = 0


class Recipe(Settings):
    units: list[str] = Field(min_length=1)
    consumes: dict[str, PositiveFloat]
    produces: dict[str, PositiveFloat]


class Task(NamedTuple):
    """One recipe on one unit."""

    operation: str
    unit: str
    recipe: Recipe


class Plant(Settings):
    format: Literal[1] = 1
    events: int = Field(ge=2, le=200)
    horizon: PositiveFloat
    units: dict[str, Unit] = Field(min_length=1)
    states: dict[str, State] = Field(min_length=1)
    recipes: dict[str, Recipe] = Field(min_length=1)

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        for name, recipe in self.recipes.items():
            for unit in recipe.units:
                if unit not in self.units:
                    raise ValueError(f"recipe {name}: {unknown_name('unit', unit, self.units)}")
            for state in [*recipe.consumes, *recipe.produces]:
                if state not in self.states:
                    raise ValueError(f"recipe {name}: {unknown_name('state', state, self.states)}")
        for name, store in self.states.items():
            if store.initial > store.storage:
                raise ValueError(f"state {name}: the initial amount exceeds the storage")
        return self

    @property
    def tasks(self) -> list[Task]:
        return [
            Task(operation, unit, recipe)
            for operation, recipe in self.recipes.items()
            for unit in recipe.units
        ]


def read_plant(
    path: Path | None = None, events: int | None = None, horizon: float | None = None
) -> Plant:
    """Read a plant file, by default the paper's, with other events or horizon if given."""
    path = path or PAPER_PLANT
    changes = {"events": events, "horizon": horizon}
    content = read_yaml(path) | {key: value for key, value in changes.items() if value is not None}
    return validate(Plant, content, str(path))
