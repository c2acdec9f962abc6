"""The steps of preparation that are written in Python. Their tables order them among the SQL models."""

from cos_etl.forecast_errors import FORECAST_STEP
from cos_etl.geography.population import POPULATION_STEP
from cos_etl.limit_members import LIMITS_STEP
from cos_etl.profiles.energy_targets import ENERGY_STEP
from cos_etl.profiles.heat import HEAT_STEP
from cos_etl.profiles.heat_response import RESPONSE_STEP
from cos_etl.profiles.output import OUTPUT_STEP
from cos_etl.raw_tables import CASE_STEP
from cos_etl.weather.ingest import WEATHER_STEP

STEPS = (
    CASE_STEP,
    LIMITS_STEP,
    POPULATION_STEP,
    WEATHER_STEP,
    OUTPUT_STEP,
    ENERGY_STEP,
    RESPONSE_STEP,
    HEAT_STEP,
    FORECAST_STEP,
)
