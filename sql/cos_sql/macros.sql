-- Macros that every model may use. They take columns, never tables, as a model must name all that it reads.

-- A sum of whole millionths, 0 for no rows. A sum of doubles would depend on the order in which threads finish.
CREATE OR REPLACE TEMP MACRO exact_sum(amount) AS coalesce(sum((amount * 1e6)::BIGINT)::DOUBLE / 1e6, 0);

CREATE OR REPLACE TEMP MACRO clip(amount, low, high) AS least(greatest(amount, low), high);

CREATE OR REPLACE TEMP MACRO share_of(part, whole) AS part / nullif(whole, 0);

-- How many of a measure of energy (mwh, gj or mmbtu) make a MWh.
CREATE OR REPLACE TEMP MACRO per_mwh(measure) AS
    CASE measure WHEN 'mwh' THEN 1 WHEN 'gj' THEN 3.6::DOUBLE WHEN 'mmbtu' THEN 3.6::DOUBLE / 1.05505585262 END;

-- The first hour of `2015`, `2015H2`, `2015Q3` or `2015-03`, and the first hour after it.
CREATE OR REPLACE TEMP MACRO period_months(period) AS
    CASE upper(period[5]) WHEN 'H' THEN 6 WHEN 'Q' THEN 3 WHEN '-' THEN 1 ELSE 12 END;
CREATE OR REPLACE TEMP MACRO period_start(period) AS make_timestamp(
    period[:4]::INTEGER, 1 + period_months(period) * (coalesce(nullif(period[6:], '')::INTEGER, 1) - 1), 1, 0, 0, 0
);
CREATE OR REPLACE TEMP MACRO period_end(period) AS period_start(period) + to_months(period_months(period));

-- The audit's one tolerance: a ten-thousandth of the unit (100 W, for power) plus a ten-millionth of the limit.
CREATE OR REPLACE TEMP MACRO exceeds(amount, bound) AS amount - bound > 1e-4 + 1e-7 * abs(bound);
CREATE OR REPLACE TEMP MACRO outside(amount, low, high) AS
    amount IS NULL OR exceeds(low, amount) OR exceeds(amount, high);

CREATE OR REPLACE TEMP MACRO finding(quantity, amount, low, high) AS CASE
    WHEN amount IS NULL THEN quantity || ' is missing'
    WHEN low = high THEN printf('%s is %.10g, and should be %.10g', quantity, amount::DOUBLE, low::DOUBLE)
    WHEN amount < low THEN printf('%s is %.10g, and should be at least %.10g', quantity, amount::DOUBLE, low::DOUBLE)
    ELSE printf('%s is %.10g, and should be at most %.10g', quantity, amount::DOUBLE, high::DOUBLE)
END;
