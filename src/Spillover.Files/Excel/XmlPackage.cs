using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Spillover.Files.Excel;

/// <summary>The parts of an .xlsx file, and the relationships between them. Some writers separate folders by backslashes.</summary>
internal sealed class XmlPackage(ZipArchive archive) : IDisposable
{
    public static string? Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    public bool Has(string path) => Entry(path) is not null;

    /// <summary>The path of the workbook's part, which can have any name; null if the archive is something else.</summary>
    public string? Workbook() =>
        Relationships("")
            .Where(part => part.Type.EndsWith("/officeDocument", StringComparison.Ordinal))
            .Select(part => part.Path)
            .Concat(archive.Entries.Select(PathOf))
            .FirstOrDefault(path =>
                Path.GetFileName(path).ToUpperInvariant() is var name
                && Has(path)
                && (
                    name is "WORKBOOK.XML" or "WORKBOOK.BIN"
                    || (
                        Has(RelationshipsOf(path))
                        && Relationships(path).Any(part => part.Type.EndsWith("/worksheet", StringComparison.Ordinal))
                    )
                )
            );

    public List<(string? Id, string Type, string Path)> Relationships(string part) =>
        [
            .. Elements(RelationshipsOf(part), "Relationship")
                .Select(link =>
                    (
                        Attribute(link, "Id"),
                        Attribute(link, "Type") ?? "",
                        Resolve(part, Attribute(link, "Target") ?? "")
                    )
                ),
        ];

    /// <summary>Streams a part, holding one element of this name at a time.</summary>
    public IEnumerable<XElement> Elements(string path, string name)
    {
        if (Entry(path) is not { } entry)
            yield break;
        using var reader = XmlReader.Create(
            entry.Open(),
            new XmlReaderSettings { CloseInput = true, CheckCharacters = false }
        );
        while (!reader.EOF)
        {
            if (reader.NodeType == XmlNodeType.Element && reader.LocalName == name)
                yield return (XElement)XNode.ReadFrom(reader);
            else
                reader.Read();
        }
    }

    public void Dispose() => archive.Dispose();

    private static string PathOf(ZipArchiveEntry entry) => entry.FullName.Replace('\\', '/');

    private static string RelationshipsOf(string part) => part.Insert(part.LastIndexOf('/') + 1, "_rels/") + ".rels";

    private static string Resolve(string part, string target) =>
        Uri.UnescapeDataString(new Uri(new Uri($"file:///{part}"), target.Replace('\\', '/')).AbsolutePath)
            .TrimStart('/');

    private ZipArchiveEntry? Entry(string path) =>
        archive.Entries.FirstOrDefault(entry => PathOf(entry).Equals(path, StringComparison.OrdinalIgnoreCase));
}
