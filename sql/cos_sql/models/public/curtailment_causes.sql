-- Every curtailed MWh of wind and solar, by cause. A zone's causes add up to its curtailment in the hour.
-- It is shared in proportion among the output that displaced it and the room beyond the ties, since any MW of these
-- would recover the same MW. What exceeds them all is surplus. A market that pays, and is at its limit, is room for all
-- of it. Power that is bought, or left unsold, at a price of zero or less is economic.
WITH zones AS (
    SELECT
        hours.*,
        islands.zone_id,
        islands.island,
        if(exceeds(hours.curtailed_mw, 0), 0, hours.economic_mw) AS room_mw,
        if(exceeds(hours.curtailed_mw, 0), 0, hours.minimum_output_mw) AS stoppable_mw
    FROM result.displacing_hours AS hours
    JOIN core.zone_islands AS islands ON islands.zone = hours.zone
),

islands AS (
    SELECT
        time,
        island,
        exact_sum(curtailed_mw) AS curtailed_mw,
        exact_sum(room_mw) AS room_mw,
        exact_sum(stoppable_mw) AS stoppable_mw
    FROM zones
    GROUP BY time, island
),

pools AS (
    SELECT
        pools.time,
        pools.pool,
        zones.island,
        exact_sum(zones.curtailed_mw) AS curtailed_mw,
        exact_sum(zones.room_mw) AS room_mw,
        exact_sum(zones.stoppable_mw) AS stoppable_mw,
        exact_sum(zones.must_run_mw) AS must_run_mw,
        exact_sum(zones.chp_heat_mw) AS chp_heat_mw,
        exact_sum(zones.minimum_output_mw) AS minimum_output_mw,
        exact_sum(zones.reserve_mw) AS reserve_mw,
        exact_sum(zones.hydro_minimum_mw) AS hydro_minimum_mw,
        exact_sum(zones.ramping_mw) AS ramping_mw,
        exact_sum(zones.economic_mw) AS economic_mw,
        greatest(exact_sum(zones.net_import_mw), 0) AS forced_import_mw,
        bool_or(zones.has_full_market) AS has_full_market
    FROM (SELECT DISTINCT time, pool FROM result.curtailing_pools) AS pools
    JOIN zones ON zones.time = pools.time AND get_bit(pools.pool, zones.zone_id) = 1
    GROUP BY pools.time, pools.pool, zones.island
),

-- Shares of the pool's curtailment. The room beyond the pool is shared by all that curtail on its island.
shares AS (
    SELECT
        pools.*,
        forced_import_mw + (islands.room_mw - pools.room_mw) * pools.curtailed_mw / islands.curtailed_mw
        + if(pools.has_full_market, pools.curtailed_mw, 0) AS ties_mw,
        must_run_mw + chp_heat_mw + minimum_output_mw + reserve_mw + hydro_minimum_mw + ramping_mw + economic_mw
        + ties_mw AS blocks_mw,
        greatest(1 - blocks_mw / pools.curtailed_mw, 0) AS excess_share,
        least((islands.stoppable_mw - pools.stoppable_mw) / islands.curtailed_mw, excess_share) AS stoppable_share,
        1 / greatest(blocks_mw, pools.curtailed_mw) AS share_per_mw
    FROM pools
    JOIN islands ON islands.island = pools.island AND islands.time = pools.time
),

causes (time, pool, cause, share) AS (
    SELECT time, pool, 'ties', share_per_mw * ties_mw + stoppable_share FROM shares
    UNION ALL SELECT time, pool, 'surplus', excess_share - stoppable_share FROM shares
    UNION ALL SELECT time, pool, 'must_run', share_per_mw * must_run_mw FROM shares
    UNION ALL SELECT time, pool, 'chp_heat', share_per_mw * chp_heat_mw FROM shares
    UNION ALL SELECT time, pool, 'minimum_output', share_per_mw * minimum_output_mw FROM shares
    UNION ALL SELECT time, pool, 'reserve', share_per_mw * reserve_mw FROM shares
    UNION ALL SELECT time, pool, 'hydro_minimum', share_per_mw * hydro_minimum_mw FROM shares
    UNION ALL SELECT time, pool, 'ramping', share_per_mw * ramping_mw FROM shares
    UNION ALL SELECT time, pool, 'economic', share_per_mw * economic_mw FROM shares
),

-- Rounding leaves crumbs, which are not causes.
kept AS (
    SELECT time, pool, cause, share / sum(share) OVER (
        PARTITION BY time, pool ORDER BY cause ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING
    ) AS share
    FROM causes
    WHERE causes.share > 1e-6
)

SELECT
    own.time, -- The beginning of the hour, in the case's standard time.
    own.zone, -- The zone that curtails.
    kept.cause, -- chp_heat, must_run, minimum_output, reserve, hydro_minimum, ramping, ties, surplus or economic.
    own.curtailed_mw * kept.share AS curtailed_mwh -- Wind and solar energy put down to it, MWh.
FROM result.curtailing_pools AS own
JOIN kept ON kept.pool = own.pool AND kept.time = own.time
ORDER BY own.time, own.zone, kept.cause
