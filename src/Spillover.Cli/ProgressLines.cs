namespace Spillover.Cli;

internal enum ProgressStyle
{
    None,
    Bar,
    Lines,
}

/// <summary>Progress for a calling program: a line such as "progress: 42%" whenever the figure rises.</summary>
internal sealed class ProgressLines(TextWriter writer) : IProgress<double>
{
    private readonly Lock _turn = new();
    private int _shown;

    public void Report(double value)
    {
        int percent = (int)(100 * value);
        lock (_turn)
        {
            if (percent <= _shown)
                return;
            _shown = percent;
            writer.WriteLine($"progress: {percent}%");
        }
    }
}
