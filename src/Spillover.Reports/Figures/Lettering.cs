using OxyPlot;
using OxyPlot.Axes;

namespace Spillover.Reports.Figures;

/// <summary>Fits a panel's titles to its size, since an SVG clips whatever leaves it.</summary>
internal static class Lettering
{
    private const double TitleSize = 13,
        AxisTitleSize = 11;

    // A letter's usual width over its font's size, with a little to spare.
    private const double BoldWidth = 0.58,
        PlainWidth = 0.53;

    public static void Fit(PlotModel model, string title, int width, int height)
    {
        double room = width - 20;
        string[] lines = title.Length * BoldWidth * TitleSize > room ? Halves(title) : [title];
        model.Title = lines[0];
        model.Subtitle = lines.ElementAtOrDefault(1);
        model.TitleFontSize = Math.Min(TitleSize, room / (BoldWidth * lines.Max(line => line.Length)));
        model.SubtitleFontSize = model.TitleFontSize;

        // An axis's title is centred on the plot, and the margins push that off the panel's centre.
        foreach (Axis axis in model.Axes)
        {
            double length = axis.IsHorizontal() ? width - 56 : height - 24;
            axis.TitleFontSize = Math.Min(AxisTitleSize, length / (PlainWidth * axis.Title.Length));
        }
    }

    private static string[] Halves(string title)
    {
        int[] spaces = [.. Enumerable.Range(0, title.Length).Where(place => title[place] == ' ')];
        if (spaces is [])
            return [title];

        int middle = spaces.MinBy(place => Math.Abs(2 * place - title.Length));
        return [title[..middle], title[(middle + 1)..]];
    }
}
