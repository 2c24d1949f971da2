namespace Spillover.Scheduling;

/// <summary>The progress of one of several equal stages, as that of them all.</summary>
internal sealed record StageProgress(IProgress<double> Whole, int Stage, int Stages) : IProgress<double>
{
    public void Report(double value) => Whole.Report((Stage + value) / Stages);
}
