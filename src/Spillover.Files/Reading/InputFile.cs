using System.IO.Compression;
using System.Security.Cryptography;
using Spillover.Data;
using Spillover.Files.Excel;
using Spillover.Files.Parquet;
using Spillover.Files.Sas;
using Spillover.Files.Spss;
using Spillover.Files.Stata;
using Spillover.Files.Text;

namespace Spillover.Files.Reading;

/// <summary>A user's file, unpacked and able to seek, whatever it came from. It can be read more than once.</summary>
internal sealed class InputFile : IDisposable
{
    public const string StandardInput = "-";

    private const int HeadBytes = 32;

    private readonly string _name;
    private readonly FileStream _original,
        _content;

    private InputFile(string name, FileStream original, CancellationToken cancellation)
    {
        _name = name;
        _original = original;
        try
        {
            _content = Head(original) is [0x1F, 0x8B, ..] ? Unpack(cancellation) : original;
        }
        catch
        {
            original.Dispose();
            throw;
        }
    }

    private string Shown => _name == StandardInput ? "standard input" : $"'{_name}'";

    public static InputFile Open(string path, CancellationToken cancellation)
    {
        if (Directory.Exists(path))
            throw new InputException($"'{path}' is a folder. Name a data file.");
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

    public Table Read(ColumnRequest request, ReadOptions options, CancellationToken cancellation)
    {
        if (options.DecimalMark is not (null or '.' or ','))
            throw new InputException("The decimal mark must be '.' or ','.");
        var context = new ReadContext(request, options, cancellation);
        var handle = _original.SafeFileHandle;
        Task<string> hash = Task.Run(() => Hash(handle, cancellation), cancellation);
        try
        {
            var (names, columns) = FileErrors.Guard($"read {Shown}", () => Load(context));
            var source = new DataSource(
                _name,
                hash.GetAwaiter().GetResult(),
                options.Sheet,
                options.Na,
                options.DecimalMark?.ToString(),
                options.Encoding
            );
            return new Table(columns)
            {
                SourceNames = names,
                Notices = context.Notices,
                Source = source,
            };
        }
        catch (InvalidDataException failure)
        {
            throw Damaged(failure);
        }
    }

    public void Dispose()
    {
        _content.Dispose();
        _original.Dispose();
    }

    private static byte[] Head(Stream stream)
    {
        byte[] head = new byte[HeadBytes];
        stream.Position = 0;
        int length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return head[..length];
    }

    private static string Hash(Microsoft.Win32.SafeHandles.SafeFileHandle file, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] buffer = new byte[1 << 16];
        for (long offset = 0; RandomAccess.Read(file, buffer, offset) is > 0 and var length; offset += length)
        {
            cancellation.ThrowIfCancellationRequested();
            hash.AppendData(buffer, 0, length);
        }
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>
    /// A private temporary file. Where the system allows, it loses its name at once, so that not even a kill leaves the
    /// data behind.
    /// </summary>
    private static FileStream Spool(Action<Stream> fill)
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

    private static void Copy(Stream from, Stream to, CancellationToken cancellation)
    {
        byte[] buffer = new byte[1 << 16];
        for (long total = 0; from.Read(buffer) is > 0 and var length; to.Write(buffer, 0, length))
        {
            cancellation.ThrowIfCancellationRequested();
            if ((total += length) > Limits.UnpackedBytes)
            {
                throw new InputException(
                    $"The data take more than {Limits.UnpackedBytes >> 30} GB when unpacked or piped. "
                        + "Save them as a plain file, or with fewer columns."
                );
            }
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

    private InputException Damaged(InvalidDataException failure) =>
        new(
            $"The file {Shown} is truncated or damaged: {failure.Message.TrimEnd('.')}. Copy or export it again.",
            failure
        );

    private LoadedColumns Load(ReadContext context)
    {
        ReadOnlySpan<byte> head = Head(_content);
        string extension = Path.GetExtension(
                _name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? _name[..^3] : _name
            )
            .ToUpperInvariant();
        if (head.IsEmpty)
            throw new InputException($"There is nothing in {Shown}. Check the file, or the command that made it.");
        if (head.StartsWith("<stata_dta>"u8) || head is [>= 102 and <= 115, 1 or 2, 1, ..])
            return StataReader.Read(_content, context);
        if (head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8))
            return SpssReader.Read(_content, context);
        if (SasHeader.Begins(head))
            return SasReader.Read(_content, context);
        if (head.StartsWith("HEADER RECORD*******LIB"u8))
            return TransportReader.Read(_content, context);
        if (head.StartsWith(LabelledText.Opening))
            return LabelledText.Read(_content, context);
        if (head.StartsWith("PAR1"u8))
            return ParquetFile.Read(_content, context);
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            return Workbook.Read(_content, isZip: head[0] == 'P', context);
        if (
            extension is ".POR" or ".SAS7BCAT" or ".RDS" or ".RDATA" or ".FEATHER"
            || head.StartsWith("**COMPRESSED**"u8)
            || head.StartsWith("PARE"u8)
            || head.IndexOf("ENCRYPTED"u8) == 8
        )
        {
            throw new InputException(
                $"The format of {Shown} is not one that Spillover reads. Save it, unencrypted, "
                    + "as CSV, .dta, .sav, .sas7bdat, .xlsx or Parquet."
            );
        }

        if (
            extension is ".DTA" or ".XLSX" or ".XLS" or ".PARQUET" or ".SAV" or ".ZSAV" or ".SAS7BDAT" or ".XPT"
            && (head.Contains((byte)0) || head.Length < HeadBytes)
            && head is not [0xFF or 0xFE, ..]
        )
        {
            throw new InvalidDataException($"it does not begin as a {extension.ToLowerInvariant()} file does");
        }

        return DelimitedReader.Read(_content, context);
    }
}
