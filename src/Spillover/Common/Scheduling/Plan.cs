namespace Spillover.Common.Scheduling;

/// <summary>
/// Steps that each run once. A step may ask for another's value, so steps added in the order of their needs keep every
/// thread busy with no barrier between them.
/// </summary>
internal sealed class Plan
{
    private readonly List<Func<object?>> _steps = [];

    /// <summary>A value that is computed only if a step asks for it.</summary>
    public static Step<T> OnDemand<T>(Func<T> work) => new(work);

    public Step<T> Add<T>(Func<T> work)
    {
        Step<T> step = OnDemand(work);
        _steps.Add(() => step.Value);
        return step;
    }

    public void Run(Workers workers, IProgress<double>? progress) =>
        workers.Map(_steps.Count, step => _steps[step](), progress);
}

/// <summary>A lazy value of any type: trimming would have a plain Lazy keep the type's constructors.</summary>
internal sealed class Step<T>(Func<T> work)
{
    private readonly Lazy<object?> _value = new(() => work());

    public T Value => (T)_value.Value!;
}
