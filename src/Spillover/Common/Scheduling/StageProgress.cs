namespace Spillover.Common.Scheduling;

/// <summary>The progress of one of several equal stages, as that of them all.</summary>
internal sealed record StageProgress(IProgress<double> Whole, int Stage, int Stages) : IProgress<double>
{
    public static StageProgress? Of(IProgress<double>? whole, int stage, int stages) =>
        whole is null ? null : new(whole, stage, stages);

    public void Report(double value) => Whole.Report((Stage + value) / Stages);
}
