# What each job asks a scheduler for, and which jobs are submitted together.

from gbflow.runs.config.models import fits_in
from gbflow.runs.config.sizing import ENCODER_MB, MOST_THREADS, STREAMING_MB, retried


def sized_threads(wildcards):
    return PLAN[wildcards.experiment].size.threads


def experiment_memory(name, wildcards, attempt):
    return PLAN[name].size.memory_mb(attempt)


def sized_memory(wildcards, attempt):
    return experiment_memory(wildcards.experiment, wildcards, attempt)


def shard_memory(wildcards, attempt):
    plan = PLAN[wildcards.experiment]
    return plan.size.memory_mb(attempt, plan.labels_in_a_trial())


def prediction_memory(wildcards, attempt):
    plan = PLAN[wildcards.experiment]
    return plan.size.memory_mb(attempt, plan.labels_given())


def sized_runtime(wildcards, attempt):
    return PLAN[wildcards.experiment].size.minutes(attempt)


def shard_runtime(wildcards, attempt):
    return PLAN[wildcards.experiment].size.minutes(
        attempt, fits_in(shard_of(wildcards)["settings"])
    )


def small_memory(wildcards, attempt):
    return retried(1000, attempt)


def short_runtime(wildcards, attempt):
    return retried(5, attempt)


def long_runtime(wildcards, attempt):
    return retried(60, attempt)


def trials_group(wildcards):
    """A lone shard joins its experiment's other jobs; several are submitted side by side."""
    plan = PLAN[wildcards.experiment]
    return "experiment" if plan.size.small and len(plan.shards) == 1 else None


def prediction_group(wildcards):
    """A large fit is submitted alone, once its labels have been counted for its memory."""
    return "experiment" if PLAN[wildcards.experiment].size.small else None


def part_runtime(wildcards, attempt):
    return PLAN[wildcards.experiment].size_of(wildcards.part).minutes(attempt)


def all_parts_runtime(wildcards, attempt):
    return retried(5 + len(PLAN[wildcards.experiment].parts.paths) / 10, attempt)


def streaming_memory(wildcards, attempt):
    return retried(STREAMING_MB, attempt)


def encoder_memory(wildcards, attempt):
    return retried(ENCODER_MB, attempt) + sized_memory(wildcards, attempt)


def encoder_runtime(wildcards, attempt):
    plan, part = PLAN[wildcards.experiment], wildcards.get("part")
    return (plan.size_of(part) if part else plan.size).encoding_minutes(attempt)
