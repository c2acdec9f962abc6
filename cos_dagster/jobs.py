"""The three stages of a scenario as jobs. They differ in their partitions, so no one run can hold them all."""

import dagster as dg

from cos_dagster import assets, checks

ASSETS = [assets.prepare, assets.storage_plan, assets.months, assets.seams, assets.account, assets.results]
CHECKS = [check.definition() for check in checks.CHECKS]

PREPARE = dg.define_asset_job(
    "prepare_inputs",
    [assets.prepare, assets.storage_plan],
    description="From the case's files to the plan of its stores.",
)
SOLVE = dg.define_asset_job("solve_months", [assets.months, assets.seams], description="Months and their seams.")
PUBLISH = dg.define_asset_job(
    "publish_results", [assets.account, assets.results], description="Join, audit and publish the solved months."
)
