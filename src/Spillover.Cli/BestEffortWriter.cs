using System.Text;

namespace Spillover.Cli;

/// <summary>Standard error. If it is closed or its disk is full there is nobody to tell, and the work must still be done and saved.</summary>
internal sealed class BestEffortWriter(TextWriter inner) : TextWriter
{
    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            inner.Write(value);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The exit status still says how the command ended.
        }
    }
}
