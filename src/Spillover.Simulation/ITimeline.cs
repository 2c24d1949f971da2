namespace Spillover.Simulation;

/// <summary>A design whose units are followed over time, and which so draws its own data and finds its own true values.</summary>
internal interface ITimeline
{
    AnalysisOptions Declare(AnalysisOptions options);

    Table Draw(Scenario design, Population population, RandomStream random);

    Truths Truths(Scenario design, RunSettings settings, Layout layout);
}
