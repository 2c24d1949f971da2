using Spillover.Simulation;
using Spillover.Simulation.Observational;
using Spillover.Simulation.Survival;
using Spillover.Simulation.Trials;

namespace Spillover.Files.Designs;

/// <summary>Reads a design from TOML; docs/studies.md has the format.</summary>
internal sealed class DesignFile
{
    private const int LargestFile = 1 << 20;
    private readonly List<string> _known = ["N"];

    public static IReadOnlyList<string> BuiltIn { get; } = ["paper", "paper-correlated", "paper-survival", "wash"];

    /// <summary>The text of a built-in design, or else of the file.</summary>
    public static string TextOf(string nameOrPath)
    {
        if (!BuiltIn.Contains(nameOrPath) && !File.Exists(nameOrPath))
        {
            throw new InputException(
                $"There is no design or file {nameOrPath.Quoted()}. Give a TOML file, or one of {BuiltIn.Listed()}."
            );
        }

        return FileErrors.Guard($"read '{nameOrPath}'", () =>
        {
            using var reader = new StreamReader(
                typeof(DesignFile).Assembly.GetManifestResourceStream(nameOrPath) ?? File.OpenRead(nameOrPath)
            );
            char[] text = new char[LargestFile + 1];
            return reader.ReadBlock(text) is <= LargestFile and var length
                ? new string(text, 0, length).ReplaceLineEndings("\n")
                : throw new InputException(
                    $"'{nameOrPath}' is too large to be a design. Give a TOML file of under 1 MB."
                );
        });
    }

    /// <summary><paramref name="sizes"/> replaces the file's cluster sizes.</summary>
    public static Scenario Parse(string name, string text, string? sizes = null)
    {
        Scenario design = new DesignFile().Read(name, TomlSection.Parse(text, name));
        return sizes is null ? design : design with { Sizes = new SizeDistribution(sizes) };
    }

    private Scenario Read(string name, List<TomlSection> sections)
    {
        TomlSection top = sections[0];
        top.Allow("clusters", "sizes", "size_weights");
        if (
            sections
                .Skip(1)
                .FirstOrDefault(section =>
                    section.Path
                        is not (
                            ["covariates"]
                            or ["covariates", _]
                            or [
                                "treatment"
                                or "outcome"
                                or "survey"
                                or "trial"
                                or "network"
                                or "event"
                                or "censoring"
                                or "competing"
                                or "panel"
                                or "lottery",
                            ]
                        )
                ) is
            { } unknown
        )
        {
            throw unknown.Error(
                null,
                $"there is no table [{string.Join('.', unknown.Path)}]. A design has "
                    + "[covariates.NAME], [treatment] and [outcome]; docs/studies.md lists the others."
            );
        }

        sections.Find(section => section.Path is ["covariates"])?.Allow();
        INeighbourPlan neighbours = Table("network") is { } network
            ? DesignPlans.ReadNetwork(network, Path.GetDirectoryName(name) ?? "")
            : new WholeClusters();
        double clusters = top.Number("clusters") ?? neighbours.FixedUnits ?? 500;
        if (clusters is not (>= 1 and <= Limits.Rows) || !double.IsInteger(clusters))
            throw top.Error("clusters", "clusters must be a whole number, 1 or more.");
        string sizeText = top.Text("sizes")
            ?? (neighbours.FixedUnits is null ? null : "1")
            ?? throw top.Error(null, "the cluster sizes are missing. Add, say, sizes = \"5..20\" at the top.");
        var sizes = top.At("sizes", () => new SizeDistribution(sizeText));
        if (top.Numbers("size_weights") is { } weights)
            sizes = top.At("size_weights", () => new SizeDistribution(sizeText, weights));

        TrialPlan? trial = Table("trial") is { } planned ? DesignPlans.ReadTrial(planned) : null;
        List<Covariate> covariates = [];
        foreach (var section in sections.Where(section => section.Path.Length == 2))
            covariates.Add(ReadCovariate(section, covariates));
        return new Scenario(
            name,
            (int)clusters,
            sizes,
            covariates,
            ReadTreatment(Only("treatment"), trial is not null),
            Table("event") is { } timed ? ReadIndicator(timed, Table("outcome")) : ReadOutcome(Only("outcome"))
        )
        {
            Assignment =
                Table("lottery") is not { } lottery ? trial ?? (IAssignment)new ChosenTreatment()
                : (Table("trial") ?? Table("panel")) is null ? DesignPlans.ReadLottery(lottery)
                : throw lottery.Error(null, "[lottery] has no meaning with [trial] or [panel]. Leave one out."),
            Measurement =
                ReadTime(Table("event"), "name") is { } law
                    ? new EventTimes(law, ReadTime(Table("censoring"))) { Competing = ReadTime(Table("competing")) }
                : (Table("censoring") ?? Table("competing")) is { } idle
                    ? throw idle.Error(null, $"[{idle.Path[0]}] needs an [event]. Add one.")
                : new RecordedValues(),
            Neighbours = neighbours,
            Timeline =
                Table("panel") is not { } panel ? null
                : (Table("trial") ?? Table("event")) is null ? DesignPlans.ReadPanel(panel)
                : throw panel.Error(null, "[panel] has no meaning with [trial] or [event]. Leave one out."),
            Sampling = DesignPlans.ReadSurvey(Table("survey"), covariates),
        };

        TomlSection? Table(string name) => sections.Find(section => section.Path.SequenceEqual([name]));

        TomlSection Only(string table) =>
            sections.FindAll(section => section.Path.SequenceEqual([table])) is [var only]
                ? only
                : throw sections[^1].Error(null, $"a design needs one [{table}] table. Add it.");
    }

    private Covariate ReadCovariate(TomlSection section, List<Covariate> earlier)
    {
        string[] choices = [.. Distribution.All.Select(distribution => distribution.Name)];
        string family = section.Text("distribution")
            ?? throw section.Error(null, $"the distribution is missing. Add one of {choices.Listed()}.");
        Distribution distribution = Distribution.All.FirstOrDefault(distribution => distribution.Name == family)
            ?? throw section.Error(
                "distribution",
                $"there is no distribution {family.Quoted()}. {Phrases.Suggest(family, choices)}"
            );
        section.Allow([
            "distribution",
            "level",
            "hidden",
            .. distribution.Parameters.Select(parameter => parameter.Name),
        ]);
        bool isClusterLevel = section.Text("level") switch
        {
            null or "unit" => false,
            "cluster" => true,
            _ => throw section.Error("level", "level must be \"unit\" or \"cluster\"."),
        };
        if (earlier.Count == Limits.Features)
            throw section.Error(null, $"a design may have at most {Limits.Features} covariates.");
        List<string> reachable = isClusterLevel
            ? ["N", .. earlier.Where(other => other.IsClusterLevel).Select(other => other.Name)]
            : _known;
        DesignFormula[] parameters = Array.ConvertAll(distribution.Parameters, parameter =>
            Required(section, parameter.Name, reachable, parameter.Default)
        );
        return new Covariate(
            Declare(section, null, section.Path[1]),
            isClusterLevel,
            section.Flag("hidden"),
            distribution,
            parameters
        );
    }

    private TreatmentModel ReadTreatment(TomlSection section, bool isTrial)
    {
        // A trial's design gives the chances.
        section.Allow(isTrial ? ["name"] : ["name", "probability", "intercept_sd"]);
        DesignFormula probability = Required(section, "probability", _known, isTrial ? "0.5" : null);
        double sd = section.Number("intercept_sd") ?? 0;
        return sd is >= 0 and <= 10
            ? new TreatmentModel(Declare(section, "name", section.Text("name") ?? "A"), probability, sd)
            : throw section.Error("intercept_sd", "intercept_sd must be from 0 to 10.");
    }

    private OutcomeLaw ReadOutcome(TomlSection section)
    {
        section.Allow("name", "mean", "sd", "observed");
        List<string> reachable = [.. _known, Scenario.Share];
        return new OutcomeLaw(
            Declare(section, "name", section.Text("name") ?? "Y"),
            Required(section, "mean", reachable),
            Optional("sd"),
            Optional("observed")
        );

        DesignFormula? Optional(string key) => section.Text(key) is null ? null : Required(section, key, reachable);
    }

    private OutcomeLaw ReadIndicator(TomlSection section, TomlSection? outcome)
    {
        if (outcome is not null)
            throw outcome.Error(null, "a design has an [outcome] or an [event], and not both. Remove one.");

        Declare(section, null, Scenario.TimeColumn);
        string name = Declare(section, "name", section.Text("name") ?? "event");
        _known.RemoveAll(known => known == name || known == Scenario.TimeColumn);
        return new OutcomeLaw(name, Required(section, "mean", [], "0"), null, null);
    }

    private TimeLaw? ReadTime(TomlSection? section, params string[] otherKeys)
    {
        section?.Allow(["distribution", "shape", "scale", .. otherKeys]);
        return section is null
            ? null
            : new TimeLaw(
                section.Text("distribution") switch
                {
                    "gamma" => TimeFamily.Gamma,
                    "weibull" => TimeFamily.Weibull,
                    _ => throw section.Error("distribution", "distribution must be \"gamma\" or \"weibull\"."),
                },
                Required(section, "shape", [.. _known, Scenario.Share], "1"),
                Required(section, "scale", [.. _known, Scenario.Share], "1")
            );
    }

    private string Declare(TomlSection section, string? key, string name)
    {
        if (
            name.Length == 0
            || name != name.Trim()
            || name is Scenario.Share or Scenario.ClusterColumn
            || _known.Contains(name)
        )
        {
            throw section.Error(
                key,
                $"the name {name.Quoted()} is empty, padded or taken. N, share and "
                    + "cluster have meanings of their own; choose another."
            );
        }

        _known.Add(name);
        return name;
    }

    private static DesignFormula Required(
        TomlSection section,
        string key,
        List<string> reachable,
        string? fallback = null
    )
    {
        string text = section.Text(key)
            ?? fallback
            ?? throw section.Error(null, $"{key} is missing. Add it, as a number or an expression in quotes.");
        return section.At(key, () =>
        {
            var formula = Formula.Parse(text);
            formula.Compile(name =>
                reachable.Contains(name.Text)
                    ? new Variable(_ => 0)
                    : throw formula.Error(
                        $"{name.Text.Quoted()} is not known at this point. It can use {reachable.Listed(20)}"
                    )
            );
            return new DesignFormula(formula, section.Place(key));
        });
    }
}
