using System.Runtime.ExceptionServices;

namespace Spillover.Common.Scheduling;

/// <summary>Shares numbered tasks among at most so many threads: all processors if null.</summary>
internal sealed class Workers(int? threads, CancellationToken cancellation)
{
    public CancellationToken Cancellation => cancellation;

    public T[] Map<T>(int tasks, Func<int, T> work, IProgress<double>? progress = null)
    {
        var results = new T[tasks];
        int done = 0;
        Run(tasks, task =>
        {
            results[task] = work(task);
            progress?.Report((double)Interlocked.Increment(ref done) / tasks);
        });
        return results;
    }

    /// <summary>
    /// Starts tasks strictly in order. If some fail, the first of them is rethrown as it was, so that even the error
    /// does not depend on the thread count.
    /// </summary>
    private void Run(int tasks, Action<int> work)
    {
        var failures = new Exception?[tasks];
        int next = -1;
        bool failed = false;
        Thread[] helpers =
        [
            .. Enumerable
                .Range(1, Math.Max(0, Math.Min(tasks, threads ?? Environment.ProcessorCount) - 1))
                .Select(_ => new Thread(Drain) { IsBackground = true }),
        ];
        Array.ForEach(helpers, helper => helper.Start());
        Drain();
        Array.ForEach(helpers, helper => helper.Join());
        cancellation.ThrowIfCancellationRequested();
        if (Array.Find(failures, failure => failure is not null) is { } first)
            ExceptionDispatchInfo.Throw(first);

        void Drain()
        {
            while (
                !Volatile.Read(ref failed)
                && !cancellation.IsCancellationRequested
                && Interlocked.Increment(ref next) is var task
                && task < tasks
            )
            {
                try
                {
                    work(task);
                }
                catch (Exception failure)
                {
                    failures[task] = failure;
                    Volatile.Write(ref failed, true);
                }
            }
        }
    }
}
