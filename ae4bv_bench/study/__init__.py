"""Released import paths, with the names that they had. Nothing in the package uses them."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# Each old module of this package, and where its names are now.
OLD_PATHS = {
    "benchmarking": {
        "experiment.settings": "Experiment MethodEntry SolverEntry",
        "pipeline.scenario": "Scenario",
        "stages.benchmark": "Timed",
        "stages.select": "Selected",
        "study._adapters": "benchmark entries_at",
    },
    "collecting": {
        "pipeline.scenario": "Scenario",
        "stages.collect": "Collected binaries_of gather has_optimum optima_key solve_missing",
        "study._adapters": "collect",
    },
    "cut_sets": {
        "arrays": "Flags",
        "pipeline.scenario": "Scenario",
        "stages.select": "Selected",
        "study._adapters": "cut_sets",
    },
    "experiment": {
        "experiment.settings": "AUTO_SOLVER CollectSettings Experiment InstanceSettings "
        "LimitSettings MethodEntry QualitySettings SelectionSettings "
        "Share SolverEntry SolverName TuneSettings"
    },
    "family_settings": {
        "experiment.family_settings": "KINDS BatchSettings ExistingPath FamilySettings "
        "FileSettings FolderSettings KeyedFamily PythonSettings "
        "UnitCommitmentSettings"
    },
    "findings": {"pipeline.scenario": "Scenario", "study._adapters": "Stages scenario_findings"},
    "fitting": {"pipeline.fit": "fit verdict", "pipeline.fit_stages": "NETWORKS train_networks"},
    "generating": {"pipeline.generating": "write_instances"},
    "loading": {"experiment.loading": "load_experiment with_changes"},
    "own_files": {
        "cluster.settings": "PoolSettings",
        "families.instances": "Instance",
        "learning.history": "HistoryCollector",
        "pipeline.own_files": "read_instances solutions_alone",
        "solvers.base": "Limits",
        "stages.collect": "binaries_of is_proved solve_missing",
        "stages.solving": "Solving",
        "tracking.workdir": "Workdir",
        "study._adapters": "OwnFiles",
    },
    "planning": {"pipeline.planning": "Work plan_work"},
    "progress": {"tracking.progress": "console progress say time_left"},
    "provenance": {"pipeline.provenance": "public_settings study_record"},
    "publishing": {"pipeline.publishing": "publish"},
    "results": {
        "pipeline.scenario": "Scenario",
        "results.table": "FORMAT SCHEMA Results read_results timed_rows",
        "stages.benchmark": "Timed",
        "study._adapters": "result_rows",
    },
    "running": {"pipeline.run": "STAGES run_experiment workdir_of"},
    "scenario": {"pipeline.scenario": "Scenario checkpoint_storage"},
    "selecting": {
        "pipeline.scenario": "Scenario",
        "stages.collect": "Collected",
        "stages.select": "Selected",
        "stages.train": "Trained",
        "stages.tune": "Tuned",
        "study._adapters": "given_model select",
    },
    "selection": {
        "validation.confidence": "cautious_gap share_lower_bound",
        "validation.outcome": "NO_ANSWER_GAP Evaluate Outcome",
        "validation.race": "CONTENDERS WORTHWHILE_SPEEDUP Candidate Selection",
    },
    "solver_choice": {"experiment.solver_choice": "with_solver_settled"},
    "solving": {"stages.solving": "Solving solve_key"},
    "splits": {"experiment.splits": "drawn_instances first_instance make_splits table_instances"},
    "statistics": {
        "mip.course": "Course primal_integral seconds_to_reach",
        "results.statistics": "shifted_geometric_mean",
        "validation.confidence": "ratio_interval",
    },
    "summary": {"results.summary": "GAP_LEVELS GROUP summarise"},
    "training": {
        "pipeline.scenario": "Scenario planned_networks",
        "stages.collect": "Collected",
        "stages.train": "Trained",
        "study._adapters": "train",
    },
    "trial": {"validation.trial": "Trial cut_options network_settings score"},
    "tuning": {
        "pipeline.scenario": "Scenario",
        "stages.collect": "Collected",
        "stages.tune": "Tuned",
        "study._adapters": "tune",
    },
    "validation": {"validation.scoring": "LocalEvaluator outcome_of"},
}


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, *where: object, **named: object) -> ModuleSpec | None:
        package, _, old = fullname.rpartition(".")
        return ModuleSpec(fullname, self) if package == __name__ and old in OLD_PATHS else None

    def exec_module(self, module: ModuleType) -> None:
        for home, names in OLD_PATHS[module.__name__.rpartition(".")[2]].items():
            current = import_module(f"ae4bv_bench.{home}")
            vars(module).update({name: getattr(current, name) for name in names.split()})


sys.meta_path.append(_OldPaths())
