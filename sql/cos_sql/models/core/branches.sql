-- Each branch, numbered from 1 in the order of its name. A DC link has no reactance.
SELECT
    row_number() OVER (ORDER BY branch) AS branch_number,
    branches.* EXCLUDE (source_file, source_row) REPLACE (if(kind = 'ac', reactance, NULL) AS reactance),
    sending.zone AS from_zone,
    receiving.zone AS to_zone,
    branch IN (SELECT item FROM core.limit_members WHERE source = 'branches') AS is_in_limit
FROM raw.branches
JOIN raw.buses AS sending ON sending.bus = branches.from_bus
JOIN raw.buses AS receiving ON receiving.bus = branches.to_bus
