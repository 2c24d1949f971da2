using System.CommandLine;
using Spillover.Cli.Help;
using Spillover.Cli.Output;
using Spillover.Files;

namespace Spillover.Cli.Commands;

internal sealed class ExampleCommand : ToolCommand
{
    private const string Folder = "examples/";

    private readonly Argument<string?> _name = new("NAME")
    {
        Description = "An example, a page of the manual, or all",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public ExampleCommand()
        : base(
            "example",
            "Write the files of the manual's examples, in the folder examples",
            "  spillover example nets"
        ) => Add(_name);

    private static string[] Files =>
        [
            .. typeof(ExampleCommand)
                .Assembly.GetManifestResourceNames()
                .Where(name => name.StartsWith(Folder, StringComparison.Ordinal))
                .Order(),
        ];

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        if (parsed.GetValue(_name) is not { } name)
        {
            terminal.Print("spillover example NAME writes a file, or those of a page of the manual, or all:");
            terminal.Print();
            foreach (string file in Files)
            {
                terminal.Print(
                    $"  {Path.GetFileNameWithoutExtension(file).PadRight(16)}{Manual.Pages.Where(page => Uses(page, file)).Listed(4)}"
                );
            }
            return;
        }

        string[] wanted = Array.FindAll(Files, file =>
            name == "all"
            || Path.GetFileNameWithoutExtension(file) == name
            || (Manual.Pages.Contains(name) && Uses(name, file))
        );
        if (wanted is [])
        {
            throw new InputException(
                $"There is no example {name.Quoted()}. {Phrases.Suggest(name, Array.ConvertAll(Files, file => Path.GetFileNameWithoutExtension(file)))}"
            );
        }
        FileErrors.Guard($"make the folder '{Folder}'", () => Directory.CreateDirectory(Folder));
        foreach (string file in wanted)
        {
            using Stream contents = typeof(ExampleCommand).Assembly.GetManifestResourceStream(file) ?? Stream.Null;
            NewFile.Write(file, contents.CopyTo);
            terminal.Say($"Wrote {file}");
        }
    }

    private static bool Uses(string page, string file) =>
        Manual.Lines(page).Any(line => line.Contains(file, StringComparison.Ordinal));
}
