-- Every curtailed MWh of wind and solar, by what was running in its place. A zone's causes add up to its curtailment
-- in the hour. They do not say what would help: curtailment_levers does.
-- Priced limits and branches, and day-ahead orders, take their part first. The rest is shared in proportion among the
-- output that displaced it and the room beyond the ties. What exceeds them all is surplus, unless a zone beyond the
-- ties could take it. A market that pays, and is at its limit, is room for all of it. Power that is bought, or left
-- unsold, at a price of zero or less is economic.
WITH claimed AS (
    SELECT
        time,
        zone,
        exact_sum(if(is_sure, claimed_mw, 0)) AS sure_mw,
        exact_sum(if(is_sure, 0, claimed_mw)) AS unsure_mw
    FROM result.curtailment_claims
    GROUP BY time, zone
),

held AS (SELECT time, zone, exact_sum(held_mw) AS held_mw FROM result.limit_blocks GROUP BY time, zone),

zones AS (
    SELECT
        hours.*,
        islands.zone_id,
        islands.island,
        coalesce(held.held_mw, 0) AS held_mw,
        least(coalesce(claimed.sure_mw, 0), hours.curtailed_mw) AS sure_part_mw,
        least(coalesce(claimed.unsure_mw, 0), hours.curtailed_mw - sure_part_mw) AS unsure_part_mw,
        share_of(sure_part_mw, claimed.sure_mw) AS sure_share,
        share_of(unsure_part_mw, claimed.unsure_mw) AS unsure_share,
        if(exceeds(hours.curtailed_mw, 0), 0, hours.economic_mw) AS room_mw,
        if(
            exceeds(hours.curtailed_mw, 0),
            0,
            hours.minimum_output_mw + coalesce(idle.load_mw + least(idle.chp_mw, hours.chp_heat_mw), 0)
        ) AS further_mw
    FROM result.displacing_hours AS hours
    JOIN core.zone_islands AS islands ON islands.zone = hours.zone
    LEFT JOIN claimed ON claimed.zone = hours.zone AND claimed.time = hours.time
    LEFT JOIN result.idle_intake AS idle ON idle.zone = hours.zone AND idle.time = hours.time
    LEFT JOIN held ON held.zone = hours.zone AND held.time = hours.time
),

members AS (
    SELECT pools.pool, zones.*
    FROM (SELECT DISTINCT time, pool FROM result.curtailing_pools) AS pools
    JOIN zones ON zones.time = pools.time AND get_bit(pools.pool, zones.zone_id) = 1
),

islands AS (
    SELECT
        time,
        island,
        exact_sum(curtailed_mw) AS curtailed_mw,
        exact_sum(room_mw) AS room_mw,
        exact_sum(further_mw) AS further_mw,
        bool_or(has_full_market AND NOT exceeds(curtailed_mw, 0)) AS sells_more
    FROM zones
    GROUP BY time, island
),

pools AS (
    SELECT
        time,
        pool,
        island,
        least(exact_sum(unsure_part_mw), exact_sum(members.economic_mw)) AS upheld_mw,
        coalesce(share_of(upheld_mw, exact_sum(unsure_part_mw)), 0) AS upheld_share,
        greatest(exact_sum(members.curtailed_mw - sure_part_mw) - upheld_mw, 1e-9) AS curtailed_mw,
        exact_sum(room_mw) AS room_mw,
        exact_sum(further_mw) AS further_mw,
        exact_sum(must_run_mw) AS must_run_mw,
        exact_sum(chp_heat_mw) AS chp_heat_mw,
        exact_sum(minimum_output_mw) AS minimum_output_mw,
        exact_sum(reserve_mw) AS reserve_mw,
        exact_sum(hydro_minimum_mw) AS hydro_minimum_mw,
        exact_sum(ramping_mw) AS ramping_mw,
        exact_sum(held_mw) AS held_mw,
        greatest(exact_sum(members.economic_mw - sure_part_mw) - upheld_mw, 0) AS economic_mw,
        greatest(exact_sum(net_import_mw), 0) AS forced_import_mw,
        bool_or(has_full_market) AS has_full_market
    FROM members
    GROUP BY time, pool, island
),

-- Shares of the pool's curtailment. The room beyond the pool is shared by all that curtail on its island.
shares AS (
    SELECT
        pools.*,
        forced_import_mw + (islands.room_mw - pools.room_mw) * pools.curtailed_mw / islands.curtailed_mw
        + if(pools.has_full_market, pools.curtailed_mw, 0) AS ties_mw,
        must_run_mw + chp_heat_mw + minimum_output_mw + reserve_mw + hydro_minimum_mw + ramping_mw + economic_mw
        + held_mw + ties_mw AS blocks_mw,
        greatest(1 - blocks_mw / pools.curtailed_mw, 0) AS excess_share,
        least(if(islands.sells_more, 1, (islands.further_mw - pools.further_mw) / islands.curtailed_mw), excess_share)
            AS further_share,
        1 / greatest(blocks_mw, pools.curtailed_mw) AS share_per_mw
    FROM pools
    JOIN islands ON islands.island = pools.island AND islands.time = pools.time
),

causes (time, pool, cause, share) AS (
    SELECT time, pool, blocks.name, exact_sum(blocks.held_mw) * any_value(share_per_mw)
    FROM shares
    JOIN members USING (time, pool)
    JOIN result.limit_blocks AS blocks USING (time, zone)
    GROUP BY time, pool, blocks.name
    UNION ALL SELECT time, pool, 'ties', share_per_mw * ties_mw + further_share FROM shares
    UNION ALL SELECT time, pool, 'surplus', excess_share - further_share FROM shares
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
),

own AS (
    SELECT zones.*, pools.pool, pools.upheld_share
    FROM result.curtailing_pools AS curtailing
    JOIN zones USING (time, zone)
    JOIN pools USING (time, pool)
),

parts (time, zone, cause, curtailed_mwh) AS (
    SELECT time, zone, cause, (curtailed_mw - sure_part_mw - unsure_part_mw * upheld_share) * kept.share
    FROM own
    JOIN kept USING (time, pool)
    UNION ALL
    SELECT time, zone, cause, claimed_mw * if(is_sure, sure_share, unsure_share * upheld_share)
    FROM own
    JOIN result.curtailment_claims USING (time, zone)
)

SELECT
    time, -- The beginning of the hour, in the case's standard time.
    zone, -- The zone that curtails.
    cause, -- chp_heat, must_run, minimum_output, reserve, hydro_minimum, ramping, ties, surplus, economic, day_ahead_order, an operating limit's name, or `congestion: ` and a branch's.
    sum(curtailed_mwh ORDER BY curtailed_mwh) AS curtailed_mwh -- Wind and solar energy put down to it, MWh.
FROM parts
WHERE parts.curtailed_mwh > 1e-9
GROUP BY time, zone, cause
ORDER BY time, zone, cause
