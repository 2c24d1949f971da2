namespace Spillover.Model.Policies;

/// <summary>A policy whose sums over a cluster's treatments have a closed form.</summary>
internal interface IExactPolicy
{
    IPolicyLaw Law(double parameter, TabulatedCluster cluster);
}
