namespace Spillover.Reports.Pages;

/// <summary>A row's numbers as every table shows them: rounded to two digits of its own standard error.</summary>
internal sealed record RowText(Estimate Row)
{
    private readonly Digits _digits = Digits.For([Row.StdError]);

    public string Value => _digits.Of(Row.Value);
    public string StdError => _digits.Of(Row.StdError);
    public string Interval => _digits.Range(Row.ConfLow, Row.ConfHigh) + Wording.Freedom(Row);

    /// <summary>That a mean is not zero is no finding.</summary>
    public string PValue => Row.Estimand.IsEffect ? Digits.PValue(Row.PValue) : "";

    public string Adjusted => Digits.PValue(Row.PAdjusted);

    /// <summary>Empty where it holds this row alone, and so is its interval.</summary>
    public string Band =>
        _digits.Range(Row.BandLow, Row.BandHigh) is var band && Interval.StartsWith(band, StringComparison.Ordinal)
            ? ""
            : band;

    public string RepeatSpread => _digits.Of(Row.RepeatSpread ?? double.NaN);
}
