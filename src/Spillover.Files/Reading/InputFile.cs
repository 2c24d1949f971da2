using System.IO.Compression;
using Microsoft.Win32.SafeHandles;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

namespace Spillover.Files.Reading;

/// <summary>A user's file, unpacked and able to seek, whatever it came from. It can be read more than once.</summary>
internal sealed class InputFile : TableSource
{
    // No real table shrinks more than this, and a file made to fill the disk is then refused at once.
    private const long MostShrinking = 2_000;
    private const long AlwaysUnpacked = 50_000_000;

    private readonly FileStream _original,
        _content;
    private readonly SafeFileHandle _handle;

    private InputFile(string name, FileStream original, CancellationToken cancellation)
        : base(name)
    {
        _original = original;
        _handle = original.SafeFileHandle;
        try
        {
            _content = FileFormats.Head(original) switch
            {
                [0x1F, 0x8B, ..] => Unpack(cancellation),
                [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, 0x59, ..] => Unpack(
                    "bzip2",
                    packed =>
                        BZip2Stream.Create(
                            packed,
                            SharpCompress.Compressors.CompressionMode.Decompress,
                            decompressConcatenated: true,
                            leaveOpen: true
                        ),
                    cancellation
                ),
                [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..] => Unpack(
                    "xz",
                    packed => new XZStream(packed),
                    cancellation
                ),
                [0x28, 0xB5, 0x2F, 0xFD, ..] => Unpack(
                    "Zstandard",
                    packed => new ZstdSharp.DecompressionStream(packed),
                    cancellation
                ),
                _ => original,
            };
        }
        catch
        {
            original.Dispose();
            throw;
        }
    }

    public static InputFile OpenFile(string path, CancellationToken cancellation)
    {
        return FileErrors.Guard($"read '{path}'", () =>
        {
            Stream stream =
                path == StandardInput
                    ? Console.OpenStandardInput()
                    : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
            if (stream is FileStream { CanSeek: true } file)
                return new InputFile(path, file, cancellation);
            using (stream)
                return new InputFile(path, Spool(spool => Copy(stream, spool, cancellation)), cancellation);
        });
    }

    public override void Dispose()
    {
        _content.Dispose();
        _original.Dispose();
    }

    protected override LoadedColumns Load(ReadContext context) => FileFormats.Read(_content, Name, Shown, context);

    protected override System.Text.Encoding GuessEncoding() =>
        FileFormats.IsPlainText(_content) ? Encodings.Detected(_content) : base.GuessEncoding();

    protected override void AddTo(Checksum hash, CancellationToken cancellation) => hash.Add(_handle, cancellation);

    /// <summary>
    /// A private temporary file. Where the system allows, it loses its name at once, so that not even a kill leaves the
    /// data behind.
    /// </summary>
    public static FileStream Spool(Action<Stream> fill)
    {
        string path = Path.GetTempFileName();
        var spool = new FileStream(
            path,
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.Delete,
            1 << 16,
            OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None
        );
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        try
        {
            fill(spool);
            spool.Flush();
            return spool;
        }
        catch
        {
            spool.Dispose();
            throw;
        }
    }

    private static void Copy(
        Stream from,
        Stream to,
        CancellationToken cancellation,
        long mostBytes = Limits.UnpackedBytes
    )
    {
        byte[] buffer = new byte[1 << 16];
        for (long total = 0; from.Read(buffer) is > 0 and var length; to.Write(buffer, 0, length))
        {
            cancellation.ThrowIfCancellationRequested();
            if ((total += length) > mostBytes)
            {
                throw new InputException(
                    $"The data take more than {(mostBytes < Limits.UnpackedBytes ? $"{MostShrinking.Grouped()} times their size" : $"{Limits.UnpackedBytes >> 30} GB")} when unpacked or piped. "
                        + "Save them as a plain file, or with fewer columns."
                );
            }
        }
    }

    private FileStream Unpack(string method, Func<Stream, Stream> unpacking, CancellationToken cancellation)
    {
        try
        {
            return Spool(spool =>
                FileErrors.AsDamage(() =>
                {
                    // These formats pack runs so well that a first pass would be the slower way to find a file past the limit.
                    Stream unpacked = unpacking(_original);
                    Copy(
                        unpacked,
                        spool,
                        cancellation,
                        mostBytes: Math.Min(
                            Limits.UnpackedBytes,
                            Math.Max(AlwaysUnpacked, MostShrinking * _original.Length)
                        )
                    );
                    return true;
                })
            );
        }
        catch (InvalidDataException failure)
        {
            throw Damaged(new InvalidDataException($"it cannot be unpacked as {method}", failure));
        }
    }

    /// <summary>
    /// GZipStream takes a truncated file for a whole one, so a known member is appended: it comes out only if all
    /// before it was whole.
    /// </summary>
    private FileStream Unpack(CancellationToken cancellation)
    {
        byte[] sentinel = [.. "the end of the gzip file"u8],
            ending = new byte[sentinel.Length];
        using FileStream packed = Spool(spool =>
        {
            _original.CopyTo(spool);
            using var member = new GZipStream(spool, CompressionLevel.Fastest, leaveOpen: true);
            member.Write(sentinel);
        });
        try
        {
            // A first pass finds a file past the limit without filling the disk.
            UnpackTo(Stream.Null);
            return Spool(spool =>
            {
                UnpackTo(spool);
                spool.Position = Math.Max(0, spool.Length - ending.Length);
                if (
                    spool.ReadAtLeast(ending, ending.Length, throwOnEndOfStream: false) < ending.Length
                    || !ending.SequenceEqual(sentinel)
                )
                {
                    throw new InvalidDataException("the gzip data end early");
                }

                spool.SetLength(spool.Length - ending.Length);
            });
        }
        catch (InvalidDataException failure)
        {
            throw Damaged(new InvalidDataException("it cannot be unpacked as gzip", failure));
        }

        void UnpackTo(Stream target)
        {
            packed.Position = 0;
            using var unpacked = new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true);
            Copy(unpacked, target, cancellation);
        }
    }
}
