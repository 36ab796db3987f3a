"""The cash flows of `moorc.appraisal` as a spreadsheet's formulas. A test recalculates them.

A word is a named cell of the sheet of inputs. `{net}` is that column's cell in the same year,
`{net:before}` and `{net:next}` are its neighbours, `{net:so_far}` is the column down to it, and
`{net:all}` the whole. `{investment:tax}` is the cells from one column to another. `[POWER: x]` is
that figure of the design times x, and is left out if the design has none of it.
"""

from typing import NamedTuple

MONEY, SHARE, PLAIN, WHOLE = "#,##0;−#,##0;–", "0.0%;−0.0%;–", "#,##0.00;−#,##0.00;–", "0;−0;–"


class Line(NamedTuple):
    words: str
    formula: str
    unit: str = "¤"
    shown: str = MONEY


# The name of each figure's cell, its words, and its unit at the design point and for a year.
OF_THE_DESIGN = {
    "INVESTMENT": ("design_investment", "Investment, as estimated", "¤", "¤"),
    "POWER": ("design_output", "Net output", "kW", "MWh/year"),
    "HEAT": ("design_heat", "Heat taken from the source", "kW", "MWh/year"),
    "SOLD_FROM_CONDENSER": (
        "condenser_heat_sold",
        "Heat sold from the condenser",
        "kW",
        "MWh/year",
    ),
    "SOLD_FROM_SOURCE": ("source_heat_sold", "Heat sold from the source", "kW", "MWh/year"),
    "WATER": ("design_water", "Water", "m³/h", "m³/year"),
    "PREMIUM": (
        "timing_premium",
        "What its timing adds, as energy at the mean price",
        "kW",
        "MWh/year",
    ),
    "POWER_LOST_UNSOLD": (
        "output_lost_unsold",
        "Output lost while no heat is sold",
        "kW",
        "MWh/year",
    ),
    "PREMIUM_LOST_UNSOLD": ("premium_lost_unsold", "Premium lost then", "kW", "MWh/year"),
    "HEAT_LOST_UNSOLD": ("heat_saved_unsold", "Heat not taken then", "kW", "MWh/year"),
    "SALE_PUMPING": (
        "sale_pumping",
        "Pumping for the heat sale while the cycle stands",
        "kW",
        "MWh/year",
    ),
    "CHARGE": ("charge_co2", "CO₂ equivalent of the working fluid's charge", "t", "t"),
    "VENTED": ("vented_co2", "CO₂ vented from the steam", "kg/h", "t/year"),
}

_AGEING = "(1-degradation)^({age}-1)"
_COST = "({investment:all}+{subsidy:all})"

CASH_FLOWS = {
    "age": Line(
        "Year of operation",
        "IF(AND({year}>construction_years,{year}<=construction_years+lifetime_years),{year}-construction_years,0)",
        "",
        WHOLE,
    ),
    "inflated": Line("Price level", "IF({age}>0,(1+inflation)^({year}-1),0)", "–", PLAIN),
    "energy": Line(
        "Electricity made",
        f"IF({{age}}>0,[POWER: running*{_AGEING}][POWER_LOST_UNSOLD: -unsold*{_AGEING}]"
        "[SALE_PUMPING: -pumping],0)",
        "MWh",
    ),
    "sold": Line(
        "Sold at the mean price",
        f"IF({{age}}>0,{{energy}}[PREMIUM: running*{_AGEING}][PREMIUM_LOST_UNSOLD: -unsold*{_AGEING}],0)",
        "MWh",
    ),
    "price": Line(
        "Price",
        "IF({age}=0,0,IF(COUNT(yearly_prices_per_MWh)=0,electricity_price_per_MWh*(1+price_rise)^({year}-1),"
        "INDEX(yearly_prices_per_MWh,MIN({age},COUNT(yearly_prices_per_MWh)))"
        "*(1+price_rise)^MAX({age}-COUNT(yearly_prices_per_MWh),0)))",
        "¤/MWh",
        PLAIN,
    ),
    "investment": Line(
        "Investment",
        "IF({year}<MAX(construction_years,1),-estimate*(1+inflation)^{year}/MAX(construction_years,1),0)",
    ),
    "subsidy": Line("Subsidy", "{investment}*(subsidy/SUM({investment:all})-subsidy_fraction)"),
    "electricity": Line("Electricity", "{sold}*{price}"),
    "co2": Line(
        "CO₂ avoided", "({energy}*co2_t_per_MWh[VENTED: -running])*co2_price_per_t*{inflated}"
    ),
    "fluid_co2": Line(
        "CO₂ of lost fluid",
        "-([CHARGE: (leak_fraction+IF({age}=lifetime_years,end_of_life_loss,0))])*co2_price_per_t*{inflated}",
    ),
    "maintenance": Line(
        "Maintenance",
        "IF({age}>0,-estimate*maintenance_fraction*(1+maintenance_rise)^({year}-1),0)",
    ),
    "insurance": Line("Insurance", "-estimate*insurance_fraction*{inflated}"),
    "heat": Line(
        "Heat bought",
        "IF({age}>0,-([HEAT: running][HEAT_LOST_UNSOLD: -unsold][SOLD_FROM_SOURCE: selling])"
        "*heat_price_per_MWh*{inflated},0)",
    ),
    "heat_sales": Line(
        "Heat sold",
        "IF({age}>0,([SOLD_FROM_CONDENSER: MIN(selling,running)][SOLD_FROM_SOURCE: selling])"
        "*heat_sale_price_per_MWh*{inflated},0)",
    ),
    "water": Line("Water", "IF({age}>0,-([WATER: water_hours])*water_price_per_m3*{inflated},0)"),
    "salvage": Line("Salvage", "IF({age}=lifetime_years,estimate*salvage_fraction*{inflated},0)"),
    "tax": Line("Tax", "-tax_rate*(SUM({electricity:salvage})+{depreciation})"),
    "tax_credit": Line("Tax credit", "IF({age}=1,tax_credit_fraction*net_cost,0)"),
    "net": Line("Net cash flow", "SUM({investment:tax_credit})"),
    "cumulative": Line("Cumulative", "SUM({net:so_far})"),
    "discounted_cumulative": Line(
        "Cumulative, discounted", "SUMPRODUCT({net:so_far}/(1+discount_rate)^{year:so_far})"
    ),
    "written_off": Line(
        "Written off so far",
        "IF({age}=0,0,IF({age}=lifetime_years,1,MIN(1,IF(COUNT(depreciation)>0,"
        'SUMIF(years_of_operation,"<="&{age},depreciation),'
        "{age}/IF(ISNUMBER(depreciation_years),depreciation_years,lifetime_years)))))",
        "%",
        SHARE,
    ),
    "depreciation": Line(
        "Depreciation, for the tax",
        "IF({age}>0,-net_cost*(1-tax_credit_fraction/2)*({written_off}-N({written_off:before})),0)",
    ),
}
LOAN = {
    "available": Line("Cash available for the debt", "SUM({electricity:water})"),
    "profile": Line(
        "Shape of the service",
        'IF(AND({age}>0,{age}<=debt_term),IF(debt_repayment="sculpted",MAX({available},0)/target_dscr,'
        'IF(debt_repayment="equal",(1+debt_rate*(debt_term+1-{age}))/debt_term,1)),0)',
        "–",
        PLAIN,
    ),
    "balance": Line(
        "Debt at the year's end",
        "IF({year}=construction_years,debt,IF(AND({age}>0,{age}<debt_term),"
        "N({balance:before})*(1+debt_rate)+{debt_service},0))",
    ),
    "interest": Line("Interest, within the service", "IF({age}>0,debt_rate*N({balance:before}),0)"),
    "reserve": Line("Reserve at the year's end", "-debt_reserve_months/12*N({debt_service:next})"),
    "project": Line("Net cash flow of the project", "{net}"),
    "debt_drawn": Line(
        "Debt drawn",
        "debt_share*(IF(net_cost>0,-{investment}-{subsidy},0)+IF({year}=construction_years,{reserve},0))",
    ),
    "debt_service": Line("Debt service", "IF(shape_value>0,-debt*{profile}/shape_value,0)"),
    "debt_reserve": Line("Paid from the reserve", "N({reserve:before})-{reserve}"),
    "tax_on_interest": Line("Tax saved on interest", "tax_rate*{interest}"),
    "equity": Line("Cash flow of the equity", "SUM({project:tax_on_interest})"),
    "dscr": Line(
        "Cover of the service (DSCR)",
        'IF({debt_service}<0,-{available}/{debt_service},"")',
        "–",
        PLAIN,
    ),
}
CASH_WORDS = {name: line.words for name, line in (CASH_FLOWS | LOAN).items()}

_MOST_DEBT = 'IF(ISNUMBER(debt_fraction),debt_fraction,IF(debt_repayment="sculpted",1,0))'
_FIRST_SHAPE = "INDEX({profile:all},construction_years+2)"
# Each of these has a cell of its name.
AT_THE_DESIGN_POINT = {
    "running": Line("Operation", "hours_per_year/1000", "1,000 h/year", PLAIN),
    "selling": Line(
        "Heat is sold",
        "IF(ISNUMBER(heat_hours_per_year),heat_hours_per_year/1000,running)",
        "1,000 h/year",
        PLAIN,
    ),
    "pumping": Line(
        "Heat is sold while the cycle stands", "MAX(selling-running,0)", "1,000 h/year", PLAIN
    ),
    "water_hours": Line("Water is used", "hours_per_year", "h/year"),
}
FOR_A_YEAR = {
    "running": Line("Operation", "1", "years", PLAIN),
    "selling": Line(
        "Heat is sold",
        "IF(ISNUMBER(heat_hours_per_year),MIN(heat_hours_per_year/8760,1),1)",
        "years",
        PLAIN,
    ),
    "pumping": Line("The source is pumped for that", "selling", "years", PLAIN),
    "water_hours": Line("Water is used", "1", "years", PLAIN),
}
STEPS = {
    "unsold": Line("Operation while no heat is sold", "MAX(running-selling,0)", "as above", PLAIN),
    "estimate": Line(
        "Investment at the first year's prices", "design_investment*investment_factor*exchange_rate"
    ),
    "net_cost": Line(
        "Investment as paid, after subsidy", "-SUM({investment:all})-SUM({subsidy:all})"
    ),
    "price_rise": Line(
        "Growth of the price", "IF(ISNUMBER(price_growth),price_growth,inflation)", "%", SHARE
    ),
    "maintenance_rise": Line(
        "Growth of the maintenance",
        "IF(ISNUMBER(maintenance_growth),maintenance_growth,inflation)",
        "%",
        SHARE,
    ),
    "years_in_debt": Line(
        "Last year with negative cumulative cash",
        "SUMPRODUCT(MAX(({cumulative:all}<0)*{year:all}))",
        "",
        WHOLE,
    ),
    "debt_term": Line("Years of repayment", "MIN(debt_years,lifetime_years)", "years", WHOLE),
    "cost_at_start": Line(
        "Investment with interest until operation starts",
        f"MAX(-SUMPRODUCT({_COST}*(1+debt_rate)^(construction_years-{{year:all}})),0)",
    ),
    "shape_value": Line(
        "Present value of the service's shape",
        "SUMPRODUCT({profile:all}/(1+debt_rate)^{age:all})",
        "–",
        PLAIN,
    ),
    "debt_share": Line(
        "Share that is borrowed",
        "IF(debt>0,debt/(cost_at_start+INDEX({reserve:all},construction_years+1)),0)",
        "%",
        SHARE,
    ),
}


def _rate_of_return(flows: str) -> str:
    """A spreadsheet's search needs a start near the answer.

    The first is the rate if all came back at mid-life. The others are for flows that lose much.
    """
    start = f'(-SUMIF({flows},">0")/SUMIF({flows},"<0"))^(2/(lifetime_years+1))-1'
    formula = '"none"'
    for each in ("-0.4", "-0.25", start):
        formula = f"IFERROR(IRR({flows},{each}),{formula})"
    return formula


_PRESENT = "/(1+discount_rate)^{year:all})"
RESULTS = {
    "npv": Line("Net present value (NPV)", f"SUMPRODUCT({{net:all}}{_PRESENT}"),
    "irr": Line("Internal rate of return (IRR)", _rate_of_return("{net:all}"), "%", "0.00%;−0.00%"),
    "payback_years": Line(
        "Simple payback",
        'IF(SUM({net:all})<0,"never",IF(MIN({cumulative:all})>=0,0,'
        "years_in_debt-INDEX({cumulative:all},years_in_debt+1)/INDEX({net:all},years_in_debt+2)))",
        "years",
        "0.0",
    ),
    "break_even_price_per_MWh": Line(
        "Break-even price, at which the NPV is zero",
        f"IFERROR((SUMPRODUCT({{electricity:all}}{_PRESENT}-SUMPRODUCT({{net:all}}{_PRESENT}/(1-tax_rate))"
        f'/SUMPRODUCT({{sold:all}}*(1+price_rise)^({{year:all}}-1){_PRESENT},"none")',
        "¤/MWh",
        PLAIN,
    ),
    "debt": Line(
        "Debt when operation starts",
        f'IF(shape_value>0,MIN(IF(debt_repayment="sculpted",shape_value,1E+99),{_MOST_DEBT}*cost_at_start'
        f"/MAX(1-{_MOST_DEBT}*debt_reserve_months/12*{_FIRST_SHAPE}/shape_value,0.01)),0)",
    ),
    "min_dscr": Line(
        "Least cover of its service (DSCR)", 'IF(debt>0,MIN({dscr:all}),"no debt")', "–", PLAIN
    ),
    "equity_irr": Line(
        "Equity's rate of return", _rate_of_return("{equity:all}"), "%", "0.00%;−0.00%"
    ),
    "equity_npv": Line(
        "Equity's NPV",
        "SUMPRODUCT({equity:all}/(1+IF(ISNUMBER(equity_rate),equity_rate,discount_rate))^{year:all})",
    ),
}
