using Microsoft.Win32.SafeHandles;
using Org.BouncyCastle.Crypto.Digests;

namespace Spillover.Files;

/// <summary>SHA-256 in managed code. On Linux, .NET's own loads OpenSSL, and aborts where there is none.</summary>
internal sealed class Checksum
{
    public const int Bytes = 32;

    private readonly Sha256Digest _digest = new();

    public void Add(ReadOnlySpan<byte> bytes) => _digest.BlockUpdate(bytes);

    /// <summary>Leaves the file's position alone, so that it can be read meanwhile.</summary>
    public void Add(SafeFileHandle file, CancellationToken cancellation)
    {
        byte[] buffer = new byte[1 << 16];
        for (long offset = 0; RandomAccess.Read(file, buffer, offset) is > 0 and var length; offset += length)
        {
            cancellation.ThrowIfCancellationRequested();
            Add(buffer.AsSpan(0, length));
        }
    }

    public byte[] Finish()
    {
        byte[] hash = new byte[Bytes];
        _digest.DoFinal(hash);
        return hash;
    }

    public string FinishAsText() => Convert.ToHexStringLower(Finish());
}
