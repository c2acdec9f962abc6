-- Each of $scenarios beside $baseline. Differences are NULL for those that are not in $comparable.
WITH figures AS (
    SELECT
        *,
        wind_available_mwh + solar_available_mwh AS available_mwh,
        wind_mwh + solar_mwh AS used_mwh
    FROM summary
)

SELECT
    own.scenario,
    $baseline AS baseline,
    own.hours,
    own.available_mwh,
    own.used_mwh,
    own.curtailed_mwh,
    own.curtailed_share,
    own.total_cost,
    own.co2_t,
    own.unserved_mwh,
    own.curtailed_mwh - base.curtailed_mwh AS curtailed_change_mwh,
    own.used_mwh - base.used_mwh AS recovered_mwh,
    base.co2_t - own.co2_t AS co2_avoided_t,
    own.total_cost - base.total_cost AS operating_cost_change,
    own.investment_cost - base.investment_cost AS investment_cost_change,
    operating_cost_change + investment_cost_change AS net_cost,
    -- A millionth of the total is rounding, and dividing by it would give a meaningless price.
    if(recovered_mwh > 1e-6 * own.available_mwh, net_cost / recovered_mwh, NULL) AS net_cost_per_mwh,
    if(co2_avoided_t > 1e-6 * base.co2_t, net_cost / co2_avoided_t, NULL) AS net_cost_per_t,
    own.currency,
    own.weather_is_generated
FROM figures AS own
LEFT JOIN figures AS base ON base.scenario = $baseline AND list_contains($comparable, own.scenario)
WHERE list_contains($scenarios, own.scenario)
ORDER BY list_position($scenarios, own.scenario)
