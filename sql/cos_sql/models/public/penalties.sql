-- The penalties that steered the solver. None is part of total_cost. Where prices change, a default follows those of
-- each month, and this is the highest.
SELECT
    name, -- Its setting under [penalties].
    per_mwh, -- Per MWh, in the currency. Under solve.objective = co2, in tonnes.
    is_stated -- Whether the case gives it a value above 0. The defaults for shortfalls follow the case's costs.
FROM result.penalties
ORDER BY name
