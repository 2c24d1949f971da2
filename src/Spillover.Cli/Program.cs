using System.Runtime.InteropServices;
using System.Text;
using Spillover.Cli;

Rehearsal.StartFor(args);
var utf8 = new UTF8Encoding(false);
if (OperatingSystem.IsWindows())
    Console.OutputEncoding = utf8;
var (output, error) = StandardStreams.Open();
var terminal = new Terminal(
    new StreamWriter(output ?? Stream.Null, utf8, 1 << 16),
    new BestEffortWriter(new StreamWriter(error, utf8) { AutoFlush = true })
)
{
    Progress =
        Environment.GetEnvironmentVariable("SPILLOVER_PROGRESS") == "lines" ? ProgressStyle.Lines
        : Console.IsErrorRedirected ? ProgressStyle.None
        : ProgressStyle.Bar,
};
if (output is null)
{
    terminal.Say($"error: {StandardStreams.OutputIsClosed}");
    return Tool.BadInput;
}

using var cancellation = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    signal.Cancel = true;
    cancellation.Cancel();
    // A long step, or a read that is waiting on a pipe, may not see the token. Saving is safe against a stop at any point.
    Task.Delay(400, CancellationToken.None).ContinueWith(_ => Stop(), TaskScheduler.Default);
});
return Tool.Run(args, terminal, cancellation.Token);

void Stop()
{
    terminal.SayInterrupted();
    Environment.Exit(Tool.Interrupted);
}
