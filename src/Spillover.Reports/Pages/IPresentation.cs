using Spillover.Reports.Figures;

namespace Spillover.Reports.Pages;

/// <summary>
/// How the rows of one estimator are shown: in the report, in the summary and in the tables for a paper.
/// </summary>
internal interface IPresentation
{
    /// <summary>What was estimated, as it follows "the effects of one column on another".</summary>
    string Subject { get; }

    /// <summary>The main results, a sentence each.</summary>
    IEnumerable<string> Answer();

    /// <summary>The further results in words.</summary>
    IEnumerable<Block> Findings() => [];

    IEnumerable<Section> Estimates();

    /// <summary>What comes after the sections of the study's descriptions.</summary>
    IEnumerable<Section> Comparisons() => [];

    IEnumerable<Block> Support() => [];

    IEnumerable<Figure> Diagnostics() => [];

    IEnumerable<RowSet> Tables();
}
