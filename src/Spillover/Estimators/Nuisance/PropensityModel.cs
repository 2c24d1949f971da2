using System.Collections.Concurrent;

namespace Spillover.Estimators.Nuisance;

/// <summary>How treatment came about, in every repeat. Each fold's model is fitted when it is first needed, and only then.</summary>
internal sealed class PropensityModel(Func<int, Split> splitOf, Func<Fold, PropensityFit> fit)
{
    private readonly ConcurrentDictionary<int, Propensities> _byRepeat = new();
    private readonly ConcurrentDictionary<(INeighbourhood, Dependence), TreatmentLaws> _laws = new();

    /// <summary>Null where the chances are learned.</summary>
    public KnownChances? Known { get; init; }

    public Propensities this[int repeat] => _byRepeat.GetOrAdd(repeat, _ => new Propensities(splitOf(repeat), fit));

    public TreatmentLaws Among(INeighbourhood neighbourhood, Dependence dependence) =>
        _laws.GetOrAdd((neighbourhood, dependence), _ => new TreatmentLaws(this, neighbourhood, dependence));
}

/// <summary>The joint law of neighbours' treatments. The first repeat decides for all whether it has an intercept.</summary>
internal sealed class TreatmentLaws(PropensityModel model, INeighbourhood neighbourhood, Dependence dependence)
{
    private readonly ConcurrentDictionary<int, CrossFitted<FoldTreatment>> _byRepeat = new();

    private readonly Step<DependenceTest> _test = Plan.OnDemand(() =>
        neighbourhood.Dependence(DependenceFit.Tested(model[0].Split.Data), model[0].Values).Test()
    );

    public PropensityModel Model => model;
    public DependenceTest Test => _test.Value;

    public FoldTreatment this[Fold fold] => _byRepeat.GetOrAdd(fold.Split.Repeat, _ => fold.Split.CrossFit(Fit))[fold];

    private FoldTreatment Fit(Fold fold)
    {
        double[] propensities = model[fold.Split.Repeat].Values;
        bool isTested = dependence == Dependence.Auto && model.Known is not { IsLawKnown: true };
        if (
            dependence != Dependence.Intercept
            && !(isTested && Test.PValue < DependenceFit.Level(areKnown: model.Known is not null))
        )
        {
            return new FoldTreatment(
                neighbourhood,
                new UnitChances(propensities, chance => chance, 0) { Drawn = model.Known?.Drawn },
                null
            );
        }

        InterceptMarginals intercept = neighbourhood.Dependence(fold.Training, propensities).FitMarginals();
        var chances = new UnitChances(propensities, intercept.BaseChance, intercept.Sigma);
        return new FoldTreatment(neighbourhood, neighbourhood.Refined(chances, fold.Training), intercept.Sigma);
    }
}

/// <summary>One fold's law of treatment. Sigma is null where it has no cluster intercept.</summary>
internal sealed record FoldTreatment(INeighbourhood Neighbourhood, UnitChances Chances, double? Sigma)
{
    public Exposures Of(Cluster cluster) => Neighbourhood.Exposures(cluster, Chances);
}
