"""All that cosf takes from Dagster's private modules. A test refuses such a name in any other file."""

import dagster as dg
from dagster._core.definitions.asset_checks.asset_check_evaluation import AssetCheckEvaluationTargetMaterializationData
from dagster._core.storage.noop_compute_log_manager import NoOpComputeLogManager

# By default a run takes over its process's standard output and error, and starts processes to copy them back.
# That would break a command's progress bar and a notebook's output, and no public setting turns it off.
NO_OUTPUT_CAPTURE = {"module": NoOpComputeLogManager.__module__, "class": NoOpComputeLogManager.__name__}


def check_target(record: dg.EventLogRecord) -> AssetCheckEvaluationTargetMaterializationData:
    """The public `AssetCheckEvaluation` takes this private type. Without it, the UI shows a partition as unchecked."""
    return AssetCheckEvaluationTargetMaterializationData(
        storage_id=record.storage_id, run_id=record.run_id, timestamp=record.timestamp
    )
