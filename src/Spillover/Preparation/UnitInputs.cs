namespace Spillover.Preparation;

/// <summary>What each model sees of the units: their own covariates, and what is taken of their neighbours.</summary>
internal static class UnitInputs
{
    extension(Units units)
    {
        /// <summary>With just the features that the user named, each as it is.</summary>
        public Covariates InputsAsNamed(LargeCategory use, double[]? outcome = null) =>
            units.Inputs(
                use,
                (units.Options.ClusterFeatures ?? ClusterFeatures.None) | ClusterFeatures.Always,
                outcome
            );

        /// <summary>The models' inputs for this outcome, less those that come from the columns named.</summary>
        public Covariates Inputs(
            LargeCategory use,
            ClusterFeatures wanted,
            double[]? outcome = null,
            IEnumerable<string>? omitted = null,
            bool hasOutcomeModel = true
        )
        {
            if ((wanted & FeatureSettings.UsualFeatures) == ClusterFeatures.None)
                return units.Covariates.Inputs(use, (_, _) => [], outcome, omitted);

            var neighbours = NeighbourFeatures.Of(units.Neighbourhood, units.Independent);
            FeatureScreen? screen =
                hasOutcomeModel && wanted == FeatureSettings.UsualFeatures ? new(units, outcome) : null;
            Feature[] OfNeighbours(ModelInputs own, Modelled modelled)
            {
                // The model of treatment serves every outcome, so it takes nothing from any.
                Step<double[]>? indexed =
                    modelled == Modelled.Treatment || outcome is null ? null : Plan.OnDemand(() => outcome);
                Feature[] all = neighbours.Of(wanted, own, units.Dose, indexed);
                return screen?.Telling(all, own, modelled) ?? all;
            }
            Covariates inputs = units.Covariates.Inputs(use, OfNeighbours, outcome, omitted);

            // Units that only an outcome tells apart may have unlike neighbours, and learners sample their rows.
            bool keepsOrder = units.Neighbourhood is WholeCluster || wanted.HasFlag(ClusterFeatures.Always);
            return keepsOrder
                ? inputs
                : inputs with
                {
                    OfTreatment = inputs.OfTreatment with { InOrder = units.Order.ForTreatment() },
                };
        }
    }
}
