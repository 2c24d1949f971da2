using System.Runtime.ExceptionServices;

namespace Spillover;

internal static class Workers
{
    /// <summary>
    /// Starts tasks strictly in order, on at most <paramref name="threads"/> threads. If some fail, the first of them
    /// is rethrown as it was, so that even the error does not depend on the thread count.
    /// </summary>
    public static void Run(int tasks, int? threads, Action<int> work, CancellationToken cancellation)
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
