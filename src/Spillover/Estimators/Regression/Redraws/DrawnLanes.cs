using System.Numerics;

namespace Spillover.Estimators.Regression.Redraws;

/// <summary>
/// The base columns of some redraws, one in each lane. It lasts as long as its store.
/// </summary>
internal sealed class DrawnLanes(Vector<double>[][] columns, LaneStore store)
{
    private readonly Dictionary<(OrthonormalBasis, SlopeTerm[]), RedrawnTerms> _terms = [];
    private readonly Dictionary<(OrthonormalBasis, SlopeTerm), NetColumn> _net = [];

    public Vector<double>[][] Columns => columns;

    /// <summary>The number of the pair of redraws in the first lane.</summary>
    public int Pair { get; init; }

    /// <summary>Made once for all the tallies that need them.</summary>
    public RedrawnTerms Terms(OrthonormalBasis covariates, SlopeTerm[] terms) =>
        _terms.GetValueOrDefault((covariates, terms))
        ?? (_terms[(covariates, terms)] = new(covariates.Rows, Array.ConvertAll(terms, term => Net(covariates, term))));

    private NetColumn Net(OrthonormalBasis covariates, SlopeTerm term)
    {
        var key = (covariates, term with { Row = null });
        return _net.GetValueOrDefault(key) ?? (_net[key] = NetColumn.Of(covariates, term, columns, store));
    }
}
