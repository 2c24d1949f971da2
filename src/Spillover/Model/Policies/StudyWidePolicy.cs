namespace Spillover.Model.Policies;

/// <summary>
/// A policy that is defined over all the clusters at once, so that its design or estimator evaluates it and never asks
/// for one cluster's law. It is a <see cref="Policy"/> only since a public <see cref="PolicyGrid"/> must hold one.
/// </summary>
internal abstract class StudyWidePolicy(string name) : Policy(name)
{
    public sealed override Allocation Allocate(double parameter, Cluster cluster, ClusterNuisance nuisance) =>
        throw new InputException(
            $"The policy {Name} is defined over the whole study, and has no law in one cluster. "
                + "Give it to an analysis as it is, or build on typeb, cips, cms or tpb."
        );
}
