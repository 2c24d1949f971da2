using System.Runtime.InteropServices;
using System.Text;
using Spillover.Cli;

Rehearsal.StartFor(args);
var utf8 = new UTF8Encoding(false);
if (OperatingSystem.IsWindows())
    Console.OutputEncoding = utf8;
using var cancellation = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    signal.Cancel = true;
    cancellation.Cancel();
    // A read that is waiting on a pipe never sees the token. Saving is safe against a stop at any point.
    Task.Delay(2000, CancellationToken.None)
        .ContinueWith(_ => Environment.Exit(Tool.Interrupted), TaskScheduler.Default);
});

var terminal = new Terminal(
    new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 16),
    new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true }
)
{
    Progress =
        Environment.GetEnvironmentVariable("SPILLOVER_PROGRESS") == "lines" ? ProgressStyle.Lines
        : Console.IsErrorRedirected ? ProgressStyle.None
        : ProgressStyle.Bar,
};
return Tool.Run(args, terminal, cancellation.Token);
