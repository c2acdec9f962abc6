-- Each market beyond the border.
SELECT market, zone, bus, coalesce(co2_t_per_mwh, 0) AS co2_t_per_mwh, notice_h FROM raw.markets
