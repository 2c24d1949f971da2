using OxyPlot.Axes;

namespace Spillover.Reports.Figures;

/// <summary>A logarithmic axis whose ticks are round numbers, even where it spans too little to have powers.</summary>
internal sealed class RoundLogAxis : LogarithmicAxis
{
    private const double FinestStep = 1e-5;

    public override void GetTickValues(
        out IList<double> majorLabelValues,
        out IList<double> majorTickValues,
        out IList<double> minorTickValues
    )
    {
        if (Maximum / Minimum >= (IsVertical() ? 8 : 2.5))
        {
            base.GetTickValues(out majorLabelValues, out majorTickValues, out minorTickValues);
            return;
        }

        double least = Math.Max(FinestStep * Maximum, (Maximum - Minimum) / (IsVertical() ? 6 : 4));
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step = new[] { power, 2 * power, 5 * power, 10 * power }.First(round => round >= least);
        majorLabelValues = majorTickValues = AxisUtilities.CreateTickValues(Minimum, Maximum, step);
        minorTickValues = [];
    }
}
