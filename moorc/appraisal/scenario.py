"""An economic scenario."""

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from moorc.documents import Document
from moorc.faults import explain, refusal


class Scenario(BaseModel):
    """Prices and terms under which designs are appraised. Money is in the designs' currency."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, strict=True)

    name: str = Field(default="base", description="What the scenario is called in results.")
    electricity_price_per_MWh: float = Field(default=100.0, ge=0, description="In the first year.")
    hours_per_year: float = Field(default=8000.0, gt=0, le=8784, description="At full power.")
    lifetime_years: int = Field(default=20, ge=1, le=100, description="Years of operation.")
    discount_rate: float = Field(default=0.06, gt=-1, lt=1, description="A fraction: 0.06 is 6 %.")
    price_growth: float = Field(
        default=0.0, gt=-1, lt=1, description="A year, from the second year."
    )
    maintenance_fraction: float = Field(
        default=0.02, ge=0, lt=1, description="Of the investment, a year."
    )


def read_scenario(keys: Document, origin: str) -> Scenario:
    try:
        return Scenario.model_validate(keys)
    except ValidationError as error:
        faults = [explain(each, each["loc"], Scenario) for each in error.errors()]
        raise refusal(origin, faults) from None
