"""How a forecast from a table did when it was tried on that table, in one line."""

from ..results.forecast import ForecastResult


def backtest_line(forecast: ForecastResult) -> str:
    tried = forecast.backtest
    if tried is None:
        if is_untested(forecast):
            return "Halves of your table could not run this analysis, so the forecast is untested."
        if forecast.origin.made_by < 3:
            return "This forecast is from a release without backtests. Run it again to get one."
        return "The backtest was skipped, so this forecast was not tried on your table."
    line = f"Tried on halves of your table, this method held in {tried.held_at_first} of "
    line += f"{tried.trials} splits"
    if not any(f.code in ("backtest-failed", "backtest-widened") for f in forecast.findings):
        is_short = 10 * tried.held_at_first < 9 * tried.trials
        return f"{line}{' (a sound one averages 9 in 10)' * is_short}."
    if not forecast:
        return f"{line}, and part of that test failed."
    # The repair was fitted to these same splits, so its count is no second test.
    return f"{line}. The statement was weakened to fit them, and holds in {tried.held}."


def is_untested(forecast: ForecastResult) -> bool:
    return forecast.backtest is None and any(f.code == "untested" for f in forecast.findings)
