from mabsolve.engines.learning.search import LearningSearch as LearningSearch
